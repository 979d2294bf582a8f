//! fork_join.cln and fine_forks.cln, with Rayon's `join`.
//!
//!     peer SIZE

fn fib(k: i64) -> i64 {
    if k < 2 {
        return k;
    }
    let (a, b) = rayon::join(|| fib(k - 1), || fib(k - 2));
    a + b
}

fn main() {
    let size = std::env::args().nth(1).and_then(|word| word.parse().ok());
    println!("{}", fib(size.expect("usage: peer SIZE")));
}
