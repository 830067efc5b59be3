/// # Summary
/// The table of (scale * power^e * x) mod `modulus` at address e + x * 2^exponentBits.
/// With `empty`, for counting, a table of zeros: entries cost CNOTs only.
function ProductTable(
    empty : Bool,
    modulus : BigInt,
    scale : BigInt,
    power : BigInt,
    exponentBits : Int,
    factorBits : Int
) : BigInt[] {
    if empty {
        return [0L, size = 1 <<< (exponentBits + factorBits)];
    }
    let powers = PowerTable(false, modulus, power, exponentBits);
    mutable table = [];
    mutable factor = 0L;
    for _ in 1..1 <<< factorBits {
        for value in powers {
            table += [factor * value % modulus];
        }
        factor = (factor + scale) % modulus;
    }
    table
}

/// # Summary
/// The table of power^e mod `modulus` at address e, or with `empty` one of zeros.
function PowerTable(empty : Bool, modulus : BigInt, power : BigInt, exponentBits : Int) : BigInt[] {
    if empty {
        return [0L, size = 1 <<< exponentBits];
    }
    mutable table = [1L];
    for index in 1..(1 <<< exponentBits) - 1 {
        table += [table[index - 1] * power % modulus];
    }
    table
}
