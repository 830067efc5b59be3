// The coset representation (Zalka, arXiv:quant-ph/0601097; Gidney and Ekerå, arXiv:1905.09749):
// a value a is held on n + c qubits as the superposition of a + iN over 0 <= i < 2^c. A plain
// addition then acts as a modular one on all but a fraction 2^-c of that superposition.

import Arithmetic.Gates.SwapAll;
import Arithmetic.Lookup.LookupAdd, Arithmetic.Lookup.Settle;
import Arithmetic.Modular.ReduceOnce;
import Counting.Charge, Counting.Slices;
import Exponentiation.Common.*;
import Plans.Plan, Plans.Spread, Plans.Window;

/// # Summary
/// |e>|x>|0> -> |e>|Power^e x mod N>|0>, with x and 0 each held as a coset in one half of the
/// register. The first window prepares both cosets.
///
/// # Cost
/// For s slices of n + c qubits: 2s lookups, plain additions and unlookups.
operation Coset(plan : Plan, window : Window, exponent : Qubit[], register : Qubit[]) : Unit {
    let size = Length(register) / 2;
    let (xs, ys) = (register[0..size - 1], register[size...]);
    if window.First {
        LoadPower(plan, window, exponent, xs[0..plan.Bits - 1]);
        PrepareCoset(plan, 0, xs);
        PrepareCoset(plan, size - plan.Bits, ys);
    } else {
        AddProduct(plan, false, window.Power, exponent, xs, ys);
        SwapAll(xs, ys);
        // Subtracting, not adding the negation, keeps the offsets from drifting upwards.
        AddProduct(plan, true, Std.Math.InverseModL(window.Power, plan.Modulus), exponent, xs, ys);
    }
}

/// # Summary
/// |a> -> the uniform superposition of |a + iN> over 0 <= i < 2^c, on n + c qubits. Needs a < N.
/// If the plan follows one branch, i is its c bits from `firstBit` up.
///
/// # Cost
/// c(2n - 1) Toffolis with temporary-AND adders.
operation PrepareCoset(plan : Plan, firstBit : Int, xs : Qubit[]) : Unit {
    // This is long division by N run backwards, from a quotient in uniform superposition.
    for (bit, _, times) in Slices(plan.Shortcut, 0, Length(xs) - plan.Bits, 1) {
        within {
            Charge(times);
        } apply {
            Spread(plan, firstBit + bit, xs[plan.Bits + bit]);
            Adjoint ReduceOnce(plan.InPlace, plan.Modulus, xs[bit..plan.Bits + bit]);
        }
    }
}

// y -> y + power^e * x, or minus that, in the coset representation
operation AddProduct(
    plan : Plan,
    negate : Bool,
    power : BigInt,
    exponent : Qubit[],
    xs : Qubit[],
    ys : Qubit[]
) : Unit {
    for (first, last, times) in Slices(plan.Shortcut, 0, Length(xs), plan.MultiplicandWindow) {
        let table = SliceTable(plan, 1L, power, Length(exponent), first, last);
        let address = exponent + xs[first..last];
        within {
            Charge(times);
        } apply {
            let debt = LookupAdd(plan.InPlace, negate, table, plan.Bits, address, ys);
            Settle(debt, address);
        }
    }
}

export Coset, PrepareCoset;
