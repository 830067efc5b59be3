// Every product of a few bits, one at a time or all at once. A product's index names its bits.

import Std.Arrays.IndexRange;
import Std.Math.MaxI, Std.Math.TrailingZeroCountI;
import Arithmetic.Gates.And;

function Compute() : Int { 0 }
function Visit() : Int { 1 }
function Uncompute() : Int { 2 }

/// # Summary
/// The steps that visit each product of `width` bits, depth first: (Compute or Uncompute, a, b,
/// target) for an AND, and (Visit, qubit, index, 0). Qubits are numbered along the bits and then
/// width - 1 spares.
///
/// # Remarks
/// It is a flat list for the QIR compiler's sake. That rejects recursion under Adaptive, and
/// below Adaptive it takes time for every pair of a loop and a branch.
///
/// # Cost
/// 2^width - width - 1 ANDs.
function Walk(width : Int) : (Int, Int, Int, Int)[] {
    mutable steps = [];
    mutable path = [];
    for index in 1..(1 <<< width) - 1 {
        // The product before this one on the path has the same bits but for the lowest.
        let bit = TrailingZeroCountI(index);
        let depth = Length(path);
        let (_, _, parent) = depth == 0 ? (0, 0, 0) | path[depth - 1];
        let product = depth == 0 ? bit | width + depth - 1;
        path += [(parent, bit, product)];
        if depth > 0 {
            steps += [(Compute(), parent, bit, product)];
        }
        steps += [(Visit(), product, index, 0)];
        // The bits that the next index clears leave the path. Its first element is no AND.
        let kept = depth + 1 - TrailingZeroCountI(index + 1);
        for (a, b, target) in path[depth..-1..MaxI(1, kept)] {
            steps += [(Uncompute(), a, b, target)];
        }
        path = path[0..kept - 1];
    }
    steps
}

/// # Summary
/// Carries out a Compute or Uncompute step of `Walk`.
operation Move(step : Int, a : Qubit, b : Qubit, target : Qubit) : Unit {
    if step == Compute() {
        And(a, b, target);
    } else {
        Adjoint And(a, b, target);
    }
}

/// # Summary
/// Element i - 1 is the qubit for product i: one of `bits`, or else one of `spare`.
function ProductQubits(bits : Qubit[], spare : Qubit[]) : Qubit[] {
    mutable products = [];
    for bit in IndexRange(bits) {
        let used = Length(products) - bit;
        products += [bits[bit]] + spare[used..used + (1 <<< bit) - 2];
    }
    products
}

/// # Summary
/// Fills the spares among `ProductQubits`. Cost: 2^bits - bits - 1 ANDs.
operation ComputeProducts(bits : Int, products : Qubit[]) : Unit is Adj {
    for bit in 1..bits - 1 {
        let single = (1 <<< bit) - 1;
        for lower in 0..single - 1 {
            And(products[single], products[lower], products[single + 1 + lower]);
        }
    }
}
