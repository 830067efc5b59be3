"""The circuits: their options, their Q#, and the one bridge to the QDK."""
