import Arithmetic.Lookup.Lookup;
import Arithmetic.Modular.ModDoubleIf;
import Arithmetic.Tables.*;
import Counting.Charge, Counting.Slices;
import Plans.Plan, Plans.Window;

/// # Summary
/// |e>|0> -> |e>|Power^e mod N>: the first window needs no multiplication.
///
/// # Cost
/// One lookup on the window.
operation LoadPower(plan : Plan, window : Window, exponent : Qubit[], xs : Qubit[]) : Unit {
    Lookup(PowerTable(plan.Shortcut, plan.Modulus, window.Power, Length(exponent)), exponent, xs);
}

/// # Summary
/// |e>|x> -> |e>|2^(e * 2^Offset) x mod N>, which is a window's work when the base is 2.
///
/// # Cost
/// 2^i modular doublings for exponent bit i, so it pays for the low bits only.
operation DoubleRepeatedly(plan : Plan, window : Window, exponent : Qubit[], xs : Qubit[]) : Unit {
    Std.Diagnostics.Fact(plan.Base == 2L, "DoublingBits must be 0 unless the base is 2.");
    for bit in 0..Length(exponent) - 1 {
        for (_, _, times) in Slices(plan.Shortcut, 0, 1 <<< (window.Offset + bit), 1) {
            within {
                Charge(times);
            } apply {
                ModDoubleIf(plan.InPlace, plan.Modulus, exponent[bit], xs);
            }
        }
    }
}

/// # Summary
/// The table of (sign * power^e * x * 2^first) mod N for a window e of `exponentBits` bits and
/// the bits `first .. last` of a multiplicand x.
function SliceTable(
    plan : Plan,
    sign : BigInt,
    power : BigInt,
    exponentBits : Int,
    first : Int,
    last : Int
) : BigInt[] {
    let scale = Std.Math.ModulusL(sign <<< first, plan.Modulus);
    ProductTable(plan.Shortcut, plan.Modulus, scale, power, exponentBits, last - first + 1)
}
