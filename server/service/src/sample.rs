//! A derivation to print, which for a sample is also held against the expected result.

use strat_analysis::{Compiled, Diagnostic, Site, wrong_result};
use strat_engine::State;

use crate::answerer::{Answerer, Context, Start};
use crate::error::Failure;
use crate::reply::{Derivation, Outcome};
use crate::request::Request;

/// The reply of `derivation`, and what is wrong with its result as that of the sample at `site`.
pub fn derive(
    compiled: &Compiled,
    request: &Request,
    context: &Context,
    site: Option<&Site>,
) -> Result<(Derivation, Option<Diagnostic>), Failure> {
    let mut answerer = Answerer::new(compiled, request, context);
    let start = State::read(&mut answerer)?;
    let (derivation, end) = answerer.derivation(&start, request.minor)?;
    let site = site.filter(|_| derivation.outcome == Outcome::Finished);
    let fault =
        site.map(|site| wrong_result(compiled, &mut answerer.tutor, site, end)).transpose()?;
    Ok((derivation, fault.flatten()))
}
