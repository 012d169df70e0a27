//! Each phase beside a plain glam baseline.

fn main() {
    divan::main();
}
