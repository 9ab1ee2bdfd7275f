namespace FracNative.Space;

/// <summary>An edge of a cell of some <see cref="Layers"/>.</summary>
internal readonly record struct LayerEdge(LayerNode From, LayerNode To)
{
    /// <inheritdoc cref="LayerNode.KeyOfEdgeTo"/>
    public long Key => From.KeyOfEdgeTo(To);

    /// <summary>If it leaves a singular set, and so spans an innermost layer, its end in that set.</summary>
    public LayerNode? InnerEnd => From.Stratum == To.Stratum ? null : From.Stratum < To.Stratum ? From : To;

    /// <summary>Whether it runs from one cut to the next.</summary>
    public bool IsBetweenCuts => From.Inner is not null && From.Inner == To.Inner && From.Outer == To.Outer;
}
