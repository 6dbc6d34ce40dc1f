//! Strassen's method, from the schoolbook definition.

use super::*;

#[test]
fn above_the_cut_off_a_matrix_product_takes_fewer_steps_than_the_spec() {
    for name in ["multiply", "multiply_bits"] {
        let sandbox = Sandbox::new().with_example(name);
        assert_eq!(
            sandbox.json(0, &format!("optimize {name}.spec -o fast.spec --budget 100"))["complexity"],
            "O(n^2.81)"
        );
        let run = |file: &str| sandbox.json(0, &format!("run {file}.spec 6 sample(6,1) sample(6,2) --plain"));
        let (slow, fast) = (run(name), run("fast"));
        assert_eq!(slow["result"], fast["result"]);
        assert!(number(&fast["steps"]) < number(&slow["steps"]), "{name}");
    }
}
