import Std.Math.BitSizeL;

/// # Summary
/// Everything classical that an order-finding circuit is built from.
struct Plan {
    /// N: odd, and at least 3.
    Modulus : BigInt,
    /// n, the bit length of N.
    Bits : Int,
    /// The base, coprime to N.
    Base : BigInt,
    /// Widths of the exponent windows, most significant first. They sum to m.
    Windows : Int[],
    /// How many of the low exponent bits form a register of their own, with its own QFT.
    SecondBits : Int,
    /// Qubits that the variant keeps from one window to the next.
    RegisterBits : Int,
    /// Multiplicand bits per table lookup.
    MultiplicandWindow : Int,
    /// Windows within this many low exponent bits use modular doublings. Needs base 2.
    DoublingBits : Int,
    /// In-place adders (fewer qubits) or temporary-AND adders (fewer Toffolis).
    InPlace : Bool,
    /// Measure each exponent qubit as soon as it is done with, or apply one full QFT.
    Semiclassical : Bool,
    /// The final QFT keeps rotations by pi / 2^k for k up to this.
    QftCutoff : Int,
    /// For counting only: run one of each set of equal-cost passes, on empty tables.
    Shortcut : Bool,
    /// For verifying only: follow this one branch of a padding superposition. -1 keeps them all.
    Branch : BigInt,
}

/// # Summary
/// One window of the exponent.
///
/// # Remarks
/// A variant is an operation `(Plan, Window, exponent : Qubit[], register : Qubit[]) => Unit`.
/// It multiplies the value in `register` by `Power^exponent` modulo N, and leaves `exponent`
/// as it was. On the first window `register` is all zeros, which stands for the value 1.
struct Window {
    /// The place of the window's lowest bit in the exponent.
    Offset : Int,
    /// Base^(2^Offset) mod N.
    Power : BigInt,
    First : Bool,
}

/// # Summary
/// A plan that suits `Ripple`, `Fourier` and `Windowed`: one exponent bit at a time, 2n in all.
function SimplePlan(modulus : BigInt, base : BigInt) : Plan {
    let bits = BitSizeL(modulus);
    new Plan {
        Modulus = modulus,
        Bits = bits,
        Base = base,
        Windows = [1, size = 2 * bits],
        SecondBits = 0,
        RegisterBits = bits,
        MultiplicandWindow = 2,
        DoublingBits = base == 2L ? Std.Math.BitSizeI(bits) | 0,
        InPlace = false,
        Semiclassical = true,
        QftCutoff = 32,
        Shortcut = false,
        Branch = -1L,
    }
}

/// # Summary
/// Takes qubit `index` of a padding from |0> to |+>, or to that bit of `plan.Branch`.
operation Spread(plan : Plan, index : Int, qubit : Qubit) : Unit {
    if plan.Branch < 0L {
        H(qubit);
    } elif ((plan.Branch >>> index) &&& 1L) == 1L {
        X(qubit);
    }
}

export Plan, Window, SimplePlan;
