// What a project that depends on this one can import. Registers are little-endian throughout.

export Plans.Plan, Plans.Window, Plans.SimplePlan;
export OrderFinding.FindOrder, OrderFinding.Exponentiate;
export Qft.ApplyQft;
export Exponentiation.Ripple.Ripple, Exponentiation.Fourier.Fourier;
export Exponentiation.Windowed.Windowed, Exponentiation.Coset.Coset;
export Arithmetic.Adders.Add, Arithmetic.Adders.Subtract, Arithmetic.Adders.FlipIfLess;
export Arithmetic.Modular.ModAdd, Arithmetic.Modular.ModAddConstantIf, Arithmetic.Modular.ModDoubleIf;
export Arithmetic.Lookup.Lookup, Arithmetic.Lookup.Unlookup, Arithmetic.Lookup.LookupAdd, Arithmetic.Lookup.Settle;
