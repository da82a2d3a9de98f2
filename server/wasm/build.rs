fn main() {
    if std::env::var("CARGO_CFG_TARGET_FAMILY").is_ok_and(|family| family == "wasm") {
        // More than a browser's own stack allows, so that it is the one to run out, with an error.
        println!("cargo::rustc-link-arg=-zstack-size=8388608");
    }
}
