// A controlled modular multiplication by shift and add, from the standard library alone.

import Std.Arithmetic.ApplyIfGreaterL, Std.Arithmetic.IncByL;

/// |e>|x> -> |e>|power^e x mod modulus>, for one exponent bit.
operation Multiply(power : BigInt, modulus : BigInt, exponent : Qubit[], xs : Qubit[]) : Unit {
    use ys = Qubit[Length(xs)];
    AddProduct(power, modulus, exponent[0], xs, ys);
    for i in 0..Length(xs) - 1 {
        Controlled SWAP(exponent, (xs[i], ys[i]));
    }
    AddProduct(modulus - Std.Math.InverseModL(power, modulus), modulus, exponent[0], xs, ys);
}

operation AddProduct(factor : BigInt, modulus : BigInt, control : Qubit, xs : Qubit[], ys : Qubit[]) : Unit {
    for i in 0..Length(xs) - 1 {
        use (both, carry) = (Qubit(), Qubit());
        let addend = (factor <<< i) % modulus;
        within {
            AND(control, xs[i], both);
        } apply {
            Controlled IncByL([both], (addend, ys + [carry]));
            IncByL((2L <<< Length(ys)) - modulus, ys + [carry]);
            Controlled IncByL([carry], (modulus, ys));
            // The carry is clear exactly when the sum wrapped, which leaves it below the addend.
            Controlled ApplyIfGreaterL([both], (X, addend, ys, carry));
            X(carry);
        }
    }
}
