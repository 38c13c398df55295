namespace NormBound;

/// <summary>A way to bound the spectral norm.</summary>
public enum Method
{
    /// <summary>θ·√((‖AᵀAx₁‖/‖Ax₁‖)² + ‖Ax₂‖²): three products, two in sequence.</summary>
    Counterbalance,

    /// <summary>θ·max ‖Axᵢ‖: no product waits for another, and none needs the transpose.</summary>
    Vanilla,

    /// <summary>θ·max(√‖AᵀAx₁‖, ‖Ax₂‖): three products, two in sequence.</summary>
    Dixon,

    /// <summary>An interval from Golub–Kahan bidiagonalisation, as tight as asked, by products in sequence.</summary>
    Lanczos,

    /// <summary>
    /// θ·∛(R·(R² + 3D)), for R = ‖AᵀAx₁‖/‖Ax₁‖ and D the squared length of Ax₂ across Ax₁: three products, two in
    /// sequence.
    /// </summary>
    Deflated,
}
