// From one prime's logarithm z to its share of the result. The residue Root^z is built up over
// the four parts of z: a lookup, two multiplications, and a last one that goes straight into the
// accumulator. Products are plain sums of table entries and are never reduced: the next table
// reduces them for free.

import Std.Math.ExpModL, Std.Math.MinI;
import Arithmetic.Lookup.*;
import Arithmetic.Tables.*;
import Counting.Charge, Counting.Slices;
import Exponentiation.Residue.System.*;
import Plans.Plan;

/// # Summary
/// |z>|a> -> |z>|a + about 2^f (Root^z * Share mod p) / p>, modulo 2^f. Each of the additions
/// rounds by at most 1/2.
///
/// # Cost
/// Two lookups, two multiplications done and undone, and one into the accumulator.
operation AddShare(system : System, plan : Plan, prime : Prime, logarithm : Qubit[], accumulator : Qubit[]) : Unit {
    let zs = Std.Arrays.Partitioned(system.Parts[0..2], logarithm);
    mutable roots = [prime.Root];
    for part in 0..2 {
        roots += [ExpModL(roots[part], 1L <<< system.Parts[part], prime.Value)];
    }
    let bits = system.PrimeBits;
    let secondBits = SumBits(bits, SliceCount(bits, system.ProductWindow));
    use second = Qubit[secondBits];
    use third = Qubit[SumBits(bits, SliceCount(secondBits, system.ProductWindow))];
    // The first value is measured away before the third is needed, so they share qubits.
    let first = third[0..bits - 1];
    let powers = PowerTable(plan.Shortcut, prime.Value, roots[0], Length(zs[0]));

    Lookup(powers, zs[0], first);
    let secondDebts = Multiply(system, plan, prime, roots[1], zs[1], first, second);
    let firstDebt = Erase(powers, zs[0], first);
    let thirdDebts = Multiply(system, plan, prime, roots[2], zs[2], second, third);

    Accumulate(system, plan, prime, roots[3], zs[3], third, accumulator);

    Unmultiply(system, plan, prime, roots[2], thirdDebts, zs[2], second, third);
    Lookup(powers, zs[0], first);
    Unmultiply(system, plan, prime, roots[1], secondDebts, zs[1], first, second);
    let debt = Erase(powers, zs[0], first);
    Settle(Combined(firstDebt, debt), zs[0]);
}

// |z>|x>|0> -> |z>|x>|y> with y congruent to root^z * x. Returns a debt per slice of x.
operation Multiply(
    system : System,
    plan : Plan,
    prime : Prime,
    root : BigInt,
    zs : Qubit[],
    xs : Qubit[],
    ys : Qubit[]
) : Bool[][] {
    let width = MinI(system.ProductWindow, Length(xs));
    Lookup(Products(plan, prime, 1L, root, zs, 0, width - 1), zs + xs[0..width - 1], ys);
    mutable debts : Bool[][] = [[], size = SliceCount(Length(xs), width)];
    for (first, last, times) in Slices(plan.Shortcut, width, Length(xs), width) {
        let table = Products(plan, prime, 1L, root, zs, first, last);
        within {
            Charge(times);
        } apply {
            debts[first / width] = LookupAdd(plan.InPlace, false, table, system.PrimeBits, zs + xs[first..last], ys);
        }
    }
    debts
}

// Undoes Multiply, and settles its debts together with the new ones.
operation Unmultiply(
    system : System,
    plan : Plan,
    prime : Prime,
    root : BigInt,
    debts : Bool[][],
    zs : Qubit[],
    xs : Qubit[],
    ys : Qubit[]
) : Unit {
    let width = MinI(system.ProductWindow, Length(xs));
    for (first, last, times) in Slices(plan.Shortcut, width, Length(xs), width) {
        let table = Products(plan, prime, 1L, root, zs, first, last);
        let address = zs + xs[first..last];
        within {
            Charge(times);
        } apply {
            let debt = LookupAdd(plan.InPlace, true, table, system.PrimeBits, address, ys);
            Settle(Combined(debts[first / width], debt), address);
        }
    }
    let lowest = Products(plan, prime, 1L, root, zs, 0, width - 1);
    Unlookup(lowest, zs + xs[0..width - 1], ys[0..system.PrimeBits - 1]);
}

// Adds the fraction (root^z * x * Share mod p) / p, slice by slice, in units of 2^-f.
operation Accumulate(
    system : System,
    plan : Plan,
    prime : Prime,
    root : BigInt,
    zs : Qubit[],
    xs : Qubit[],
    accumulator : Qubit[]
) : Unit {
    let bits = Length(accumulator);
    for (first, last, times) in Slices(plan.Shortcut, 0, Length(xs), system.OutputWindow) {
        let table = Fractions(Products(plan, prime, prime.Share, root, zs, first, last), prime.Value, bits);
        let address = zs + xs[first..last];
        within {
            Charge(times);
        } apply {
            // Always in place: carries here would set the peak qubit count.
            let debt = LookupAdd(true, false, table, bits, address, accumulator);
            Settle(debt, address);
        }
    }
}

function Products(plan : Plan, prime : Prime, scale : BigInt, root : BigInt, zs : Qubit[], first : Int, last : Int) : BigInt[] {
    ProductTable(plan.Shortcut, prime.Value, scale <<< first, root, Length(zs), last - first + 1)
}

// Each numerator / denominator, rounded to `bits` binary places, modulo 1.
function Fractions(numerators : BigInt[], denominator : BigInt, bits : Int) : BigInt[] {
    mutable table = [];
    for numerator in numerators {
        table += [((numerator <<< bits) + denominator / 2L) / denominator % (1L <<< bits)];
    }
    table
}
