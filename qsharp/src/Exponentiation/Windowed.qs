import Std.Math.InverseModL, Std.Math.MinI;
import Arithmetic.Gates.SwapAll;
import Arithmetic.Lookup.Lookup, Arithmetic.Lookup.Unlookup;
import Arithmetic.Modular.ModAdd;
import Counting.Charge, Counting.Slices;
import Exponentiation.Common.*;
import Plans.Plan, Plans.Window;

/// # Summary
/// |e>|x> -> |e>|Power^e x mod N>, exactly, by table lookups on the exponent window and slices
/// of x (Gidney, arXiv:1905.07682). The register has n qubits.
///
/// # Cost
/// For s slices: 2s - 1 lookups, as many unlookups, and 2s - 2 modular additions.
operation Windowed(plan : Plan, window : Window, exponent : Qubit[], xs : Qubit[]) : Unit {
    if window.First {
        LoadPower(plan, window, exponent, xs);
    } elif window.Offset < plan.DoublingBits {
        DoubleRepeatedly(plan, window, exponent, xs);
    } else {
        let inverse = InverseModL(window.Power, plan.Modulus);
        let last = MinI(plan.MultiplicandWindow, plan.Bits) - 1;
        let address = exponent + xs[0..last];
        use ys = Qubit[plan.Bits];
        // The lowest slice needs no adder: it is the first to enter ys and the last to leave.
        Lookup(SliceTable(plan, 1L, window.Power, Length(exponent), 0, last), address, ys);
        AddUpperSlices(plan, 1L, window.Power, exponent, xs, ys);
        SwapAll(xs, ys);
        AddUpperSlices(plan, -1L, inverse, exponent, xs, ys);
        Unlookup(SliceTable(plan, 1L, inverse, Length(exponent), 0, last), address, ys);
    }
}

// y -> y + sign * power^e * (x without its lowest slice) mod N
operation AddUpperSlices(
    plan : Plan,
    sign : BigInt,
    power : BigInt,
    exponent : Qubit[],
    xs : Qubit[],
    ys : Qubit[]
) : Unit {
    let width = plan.MultiplicandWindow;
    for (first, last, times) in Slices(plan.Shortcut, width, plan.Bits, width) {
        let table = SliceTable(plan, sign, power, Length(exponent), first, last);
        let address = exponent + xs[first..last];
        use entry = Qubit[plan.Bits];
        within {
            Charge(times);
        } apply {
            Lookup(table, address, entry);
            ModAdd(plan.InPlace, plan.Modulus, entry, ys);
            Unlookup(table, address, entry);
        }
    }
}

export Windowed;
