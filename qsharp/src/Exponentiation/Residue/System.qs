/// # Summary
/// The sizes and classical data of the residue variant. `onequery.circuits.residues` makes them.
struct System {
    /// Every prime has this many bits.
    PrimeBits : Int,
    /// Exponent bits per logarithm table.
    ExponentWindow : Int,
    /// A logarithm is cut into four parts of these widths, lowest first.
    Parts : Int[],
    /// Residue bits per lookup when multiplying, and when adding into the accumulator.
    ProductWindow : Int,
    OutputWindow : Int,
    /// The accumulator starts in the uniform superposition of 0 .. 2^MaskBits - 1.
    MaskBits : Int,
    PrimeCount : Int,
    /// Empty when counting with the shortcut.
    Primes : Prime[],
}

struct Prime {
    Value : BigInt,
    /// A primitive root.
    Root : BigInt,
    /// A residue x of this prime adds the fraction (x * Share mod Value) / Value to the result.
    Share : BigInt,
    /// Logarithms[j][v] is the logarithm to Root of the multiplier for value v of window j.
    Logarithms : BigInt[][],
}

/// # Summary
/// The number of slices of `width` that cover `bits`.
function SliceCount(bits : Int, width : Int) : Int {
    (bits + width - 1) / width
}

/// # Summary
/// The bits that hold a sum of `count` values of `bits` bits each.
function SumBits(bits : Int, count : Int) : Int {
    bits + Std.Math.BitSizeI(count - 1)
}

export System, Prime;
