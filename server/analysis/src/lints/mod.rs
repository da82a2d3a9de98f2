//! Warnings for text that is valid, and hardly ever what its author meant.

mod captured_name;
pub(crate) mod ineffective_shadow;
mod missing_braces;
mod similar_constant;
mod unreachable_clause;
mod useless_modulo;

pub(crate) use missing_braces::{Conditions, FunctionKey};

use crate::Site;
use crate::lower::Lowerer;

/// Adds to the report of `lowerer`, which has just lowered `site`.
pub(crate) fn run(lowerer: &mut Lowerer, site: &Site) -> Conditions {
    if lowerer.broken.is_some() {
        return Conditions::default();
    }
    let cases = std::mem::take(&mut lowerer.report.cases);
    let conditions = missing_braces::survey(lowerer, site, &cases);
    useless_modulo::check(lowerer, site, &cases);
    similar_constant::check(lowerer, site);
    captured_name::check(lowerer, site, &cases);
    unreachable_clause::check(lowerer, site, &cases);
    conditions
}
