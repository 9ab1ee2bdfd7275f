using System.Runtime.CompilerServices;
using FracNative.Foundation;

namespace FracNative.Space;

/// <summary>
/// The cell values of a few cells or facets: their dofs, and at their quadrature points the positions, the weights,
/// and the values and gradients of functions. An array "at the points" has those of the first cell, then of the
/// second, and so on. For one thread.
/// </summary>
internal sealed class CellBatch
{
    private const int MostCells = 64;
    private const int MostPoints = 1024;

    private readonly CellMap map;
    private readonly MeshSymmetry symmetry;
    private readonly ElementBlock block;
    private readonly CellSet set;
    private readonly int[] members, columns;
    private readonly Point[] points;
    private readonly double[] weights;
    private readonly List<double[]> buffers = [];

    // The measure of each affine cell; 0 until it is needed.
    private readonly double[] measures;

    // Where cells can be other than affine: which are, and the Jacobian at each of their points.
    private readonly bool[]? bent;
    private readonly Point[] tangents = [];
    private int buffersInUse;
    private bool isSorted, hasTangents, hasPoints, hasWeights;

    public CellBatch(Mesh mesh, ElementBlock block, ShapeTable shapes)
    {
        (this.block, set, Shapes, map, symmetry) = (block, block.Cells, shapes, new CellMap(mesh), mesh.Symmetry);
        HasLayouts = set.Numbers is not null;
        members = new int[Math.Clamp(MostPoints / Rule.Count, 1, Math.Clamp(set.Count, 1, MostCells))];
        (measures, points) = (new double[members.Length], new Point[members.Length * Rule.Count]);
        (weights, Stride) = (new double[points.Length], SparsityPattern.Padded(shapes.Count));
        columns = new int[members.Length * Stride];
        Array.Fill(columns, TrueDofs.Fixed);
        Forms = new LocalForms(this, columns.Length, points.Length);
        if (mesh.Curvature is not null || !Reference.IsSimplex)
        {
            (bent, tangents) = (new bool[members.Length], new Point[points.Length * (Reference.Dimension + 1)]);
        }
    }

    public ReferenceCell Reference => set.Reference;

    public ShapeTable Shapes { get; }

    public SimplexQuadrature Rule => Shapes.Rule;

    public LocalForms Forms { get; }

    /// <summary>Whether a cell may have a <see cref="Constraint"/>.</summary>
    public bool HasLayouts { get; }

    /// <summary>Those of the block that a sweep visits.</summary>
    public Range Members { get; init; } = Range.All;

    public int Count { get; private set; }

    public int PointCount => Count * Rule.Count;

    /// <summary>The start of the range of rows that this thread writes.</summary>
    public int FirstRow { get; private set; }

    public int EndRow { get; private set; }

    /// <summary>Whether a cell couples one of this thread's rows to a fixed dof.</summary>
    public bool HasFixedDofs { get; private set; }

    /// <summary>Whether all cells of the mesh are <see cref="IsUniform"/>.</summary>
    public bool IsAlwaysUniform => bent is null && !symmetry.IsAxisymmetric;

    /// <summary>The most dofs of a cell, padded for SIMD.</summary>
    public int Stride { get; }

    /// <summary>The matrix column of each dof, cell by cell with the <see cref="Stride"/>.</summary>
    public ReadOnlySpan<int> Columns => columns.AsSpan(0, Count * Stride);

    /// <summary>As many points as <see cref="Points"/> has, but anywhere: for a field that ignores them.</summary>
    public ReadOnlySpan<Point> UnplacedPoints => points.AsSpan(0, PointCount);

    /// <summary>Visits a whole set, by default all cells, on this thread. The columns are then the dofs.</summary>
    /// <param name="surplus">As for <see cref="ReferenceElement.Tabulate(int)"/>; by default as in assembly.</param>
    public static void SweepAll(FunctionSpace space, Action<CellBatch> visit, CellSet? set = null, int? surplus = null)
    {
        foreach (ElementBlock block in space.Dofs.Blocks(set ?? space.Cells))
        {
            ShapeTable shapes = surplus is { } more ? block.Element.Tabulate(more) : block.Element.Table;
            new CellBatch(space.Mesh, block, shapes).Sweep(null, 0, int.MaxValue, visit);
        }
    }

    /// <summary>Visits the cells that touch a range of rows, a batch at a time.</summary>
    public void Sweep(int[]? columnOfDof, int from, int to, Action<CellBatch> visit)
    {
        (FirstRow, EndRow) = (from, to);
        Tuples all = block.Dofs;
        for (int member = Members.Start.Value, end = Members.End.GetOffset(set.Count); member < end; member++)
        {
            ReadOnlySpan<int> dofs = all[member];
            (bool touches, int fixedDofs, int next, int n) = (false, 0, Count * Stride, dofs.Length);
            foreach (int dof in dofs)
            {
                int column = columns[next++] = columnOfDof is null ? dof : columnOfDof[dof];
                touches |= Writes(column);
                fixedDofs += column == TrueDofs.Fixed ? 1 : 0;
            }

            if (HasLayouts)
            {
                columns.AsSpan(next, Stride - n).Fill(TrueDofs.Fixed);
            }

            // A cell without unknowns adds nothing, but its data is checked all the same.
            (members[Count], measures[Count]) = (member, 0);
            Count += touches || (fixedDofs == n && from == 0) ? 1 : 0;
            HasFixedDofs |= touches && fixedDofs > 0;
            if (Count == members.Length || (Count > 0 && member == end - 1))
            {
                visit(this);
                Count = buffersInUse = 0;
                HasFixedDofs = isSorted = hasTangents = hasPoints = hasWeights = false;
            }
        }
    }

    /// <summary>Whether a column is that of a row in this thread's range.</summary>
    public bool Writes(int column) => (uint)(column - FirstRow) < (uint)(EndRow - FirstRow);

    public ReadOnlySpan<int> Dofs(int cell) => block.Dofs[members[cell]];

    /// <inheritdoc cref="ElementBlock.ConstraintOf"/>
    public DofLayout? Constraint(int cell) => block.ConstraintOf(members[cell]);

    /// <inheritdoc cref="CellSet.NumberOf"/>
    public long Number(int cell) => set.NumberOf(members[cell]);

    /// <inheritdoc cref="CellSet.CellOf"/>
    public int Cell(int cell) => set.CellOf(members[cell]);

    /// <summary>Whether a cell's weights are the rule's own times its <see cref="Measure"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsUniform(int cell) => !symmetry.IsAxisymmetric && IsAffine(cell);

    /// <summary>The corners of the straight cell. Valid until the next call of any method.</summary>
    public ReadOnlySpan<Point> Corners(int cell)
    {
        map.MoveTo(set, members[cell]);
        return map.Corners;
    }

    /// <summary>The length, area or volume of an affine cell.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Measure(int cell) => measures[cell] != 0 ? measures[cell] : measures[cell] = MeasureAt(cell, 0);

    /// <summary>Updates ∇ξ, as <see cref="ReferenceCell.Invert"/> writes it, for a cell's points in turn.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void InvertJacobian(int cell, int q, Span<Point> gradients)
    {
        if (q == 0 || !IsAffine(cell))
        {
            measures[cell] = Reference.Invert(Tangent(cell, q), gradients);
        }
    }

    /// <summary>The positions of the quadrature points.</summary>
    public ReadOnlySpan<Point> Points()
    {
        for (int cell = 0; !hasPoints && cell < Count; cell++)
        {
            if (IsAffine(cell))
            {
                SimplexGeometry.At(Corners(cell), Rule.Points, points.AsSpan(cell * Rule.Count));
            }
            else
            {
                Bend();
            }
        }

        hasPoints = true;
        return points.AsSpan(0, PointCount);
    }

    /// <summary>The quadrature weights, which add up to a cell's measure or to that of the ring it sweeps.</summary>
    public ReadOnlySpan<double> Weights() => (hasWeights ? weights : FindWeights()).AsSpan(0, PointCount);

    /// <summary>An array with room for a value at each point, which is lent until the next batch.</summary>
    public double[] Rent()
    {
        if (buffersInUse == buffers.Count)
        {
            buffers.Add(new double[points.Length]);
        }

        return buffers[buffersInUse++];
    }

    /// <summary>A field at the points, in a rented array. It must be finite.</summary>
    public double[] Sample(string key, Field field, double time)
    {
        double[] values = Rent();
        Evaluate(
            field is NoiseField && !key.EndsWith("source", StringComparison.Ordinal)
                ? throw new InvalidInputException(key, NoiseField.Limits)
                : field,
            time, 0, Count, values);
        FieldChecks.RequireFinite(key, field, values, Points(), time);
        return values;
    }

    /// <summary>Writes a field at the points of a range of cells, into an array for the whole batch.</summary>
    public void Evaluate(Field field, double time, int from, int to, double[] values)
    {
        int each = Rule.Count;
        if (field is not (MeshField or NoiseField))
        {
            field.Evaluate(Points()[(from * each)..(to * each)], time, values.AsSpan((from * each)..(to * each)));
            return;
        }

        Span<double> corners = stackalloc double[Reference.VertexCount];
        for (int cell = from, holder = -1; cell < to; cell++)
        {
            Span<double> own = values.AsSpan(cell * each, each);
            if (field is NoiseField noise)
            {
                for (int q = 0; q < each; q++)
                {
                    own[q] = noise.At(Number(cell) * each + q, Weights()[cell * each + q]);
                }

                continue;
            }

            // On its own mesh a cell is its own holder, and on a finer one it often shares that of the last.
            var data = (MeshField)field;
            long guess = set.HoldsCells && !HasLayouts && holder < 0 ? Number(cell) : holder;
            int found = data.Holder(Corners(cell), guess, corners);
            holder = set.HoldsCells && !HasLayouts && found == Number(cell) ? -1 : found;
            if (found < 0)
            {
                field.Evaluate(Points().Slice(cell * each, each), time, own);
                continue;
            }

            bool isCurved = map.IsCurved;
            for (int q = 0; q < each; q++)
            {
                own[q] = data.Data.OnCells ? corners[0]
                    : isCurved ? data.ValueIn(found, Points()[cell * each + q])
                    : Vectors.Dot(corners, Shapes.VertexFunctions[q]);
            }
        }
    }

    /// <summary>Writes the values at the points of a finite element function, which is given by column.</summary>
    public void Interpolate(double[] function, Span<double> values)
    {
        for (int cell = 0, each = Rule.Count; cell < Count; cell++)
        {
            values.Slice(cell * each, each).Fill(function[columns[cell * Stride]]);
            AddDifferences(cell, function, slopes: false, values.Slice(cell * each, each));
        }
    }

    /// <summary>Writes the gradients at the points of a finite element function, which is given by column.</summary>
    public void Gradients(double[] function, Span<Point> gradients)
    {
        Span<double> slopes = stackalloc double[Reference.Dimension * Rule.Count];
        for (int cell = 0; cell < Count; cell++)
        {
            slopes.Clear();
            AddDifferences(cell, function, slopes: true, slopes);
            ChainRule(cell, slopes, gradients[(cell * Rule.Count)..]);
        }
    }

    /// <summary>Writes a field's gradients along the cells, by central differences with a step in ξ.</summary>
    public void Gradients(string key, Field field, double time, double step, Span<Point> gradients)
    {
        int each = Rule.Count, size = Reference.Dimension * each;
        (Point[] centres, Point[] steps) = (new Point[Count * size], new Point[Count * size]);
        for (int cell = 0; cell < Count; cell++)
        {
            for (int q = 0; q < each; q++)
            {
                Point centre = Points()[cell * each + q];
                ReadOnlySpan<Point> tangent = Tangent(cell, q);
                for (int a = 1, i = cell * size + q; a < tangent.Length; a++, i += each)
                {
                    (centres[i], steps[i]) = (centre, tangent[a] - tangent[0]);
                }
            }
        }

        double[] slopes = field.Slopes(centres, steps, step, time);
        FieldChecks.RequireFinite(key, field, slopes, centres, time);
        for (int cell = 0; cell < Count; cell++)
        {
            ChainRule(cell, slopes.AsSpan(cell * size), gradients[(cell * each)..]);
        }
    }

    // Adds Σ (uᵢ − u₀)·tableᵢ. Differences keep a thin cell from magnifying the rounding of a smooth function.
    private void AddDifferences(int cell, double[] function, bool slopes, Span<double> sums)
    {
        if (HasLayouts)
        {
            AddProlonged(cell, function, slopes, sums);
            return;
        }

        double[][] table = slopes ? Shapes.Derivatives : Shapes.Values;
        ReadOnlySpan<int> own = columns.AsSpan(cell * Stride, table.Length);
        for (int i = 1; i < own.Length; i++)
        {
            if (function[own[i]] - function[own[0]] is not 0 and double difference)
            {
                Vectors.AddScaled(sums, difference, table[i]);
            }
        }
    }

    private void AddProlonged(int cell, double[] function, bool slopes, Span<double> sums)
    {
        ReadOnlySpan<int> own = columns.AsSpan(cell * Stride, Dofs(cell).Length);
        Span<double> differences = stackalloc double[own.Length], nodal = stackalloc double[Shapes.Count];
        for (int i = 1; i < own.Length; i++)
        {
            differences[i] = function[own[i]] - function[own[0]];
        }

        block.LayoutOf(members[cell]).Prolong(differences, nodal);
        for (int a = 0; a * Rule.Count < sums.Length; a++)
        {
            Shapes.AddValues(slopes ? a + 1 : 0, nodal, sums[(a * Rule.Count)..]);
        }
    }

    // ∇u = Σ ∂u/∂ξₐ·∇ξₐ, from slopes that are ordered as a shape function's derivatives.
    private void ChainRule(int cell, ReadOnlySpan<double> slopes, Span<Point> gradients)
    {
        Span<Point> inverse = stackalloc Point[4];
        for (int q = 0, each = Rule.Count; q < each; q++)
        {
            InvertJacobian(cell, q, inverse);
            Point sum = default;
            for (int a = 0; a < Reference.Dimension; a++)
            {
                sum += slopes[a * each + q] * inverse[a + 1];
            }

            gradients[q] = sum;
        }
    }

    private double[] FindWeights()
    {
        double[] rule = Rule.Weights;
        for (int cell = 0, next = 0; cell < Count; cell++)
        {
            bool affine = IsAffine(cell);
            double measure = affine ? Measure(cell) : 0;

            // Steps in time sweep the same few cells again and again, and need no more of their Jacobians than this.
            bool keeps = !affine && HasLayouts && Shapes == block.Element.Table;
            double[]? known = keeps ? block.KnownWeights[members[cell]] : null;
            for (int q = 0; q < rule.Length; q++)
            {
                weights[next++] = known?[q] ?? (affine ? measure : MeasureAt(cell, q)) * rule[q];
            }

            if (keeps && known is null)
            {
                block.KnownWeights[members[cell]] = weights[(next - rule.Length)..next];
            }
        }

        ReadOnlySpan<Point> radii = symmetry.IsAxisymmetric ? Points() : [];
        for (int i = 0; i < radii.Length; i++)
        {
            weights[i] *= symmetry.WeightAt(radii[i]);
        }

        hasWeights = true;
        return weights;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool IsAffine(int cell) => bent is null || !(isSorted ? bent : Sort())[cell];

    private double MeasureAt(int cell, int q) => Reference.Measure(Tangent(cell, q));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<Point> Tangent(int cell, int q)
    {
        int size = Reference.Dimension + 1;
        return IsAffine(cell) ? Corners(cell)[..size] : Bend().AsSpan((cell * Rule.Count + q) * size, size);
    }

    private bool[] Sort()
    {
        for (int cell = 0; cell < Count; cell++)
        {
            map.MoveTo(set, members[cell]);
            bent![cell] = !map.IsAffine;
        }

        isSorted = true;
        return bent!;
    }

    // Finds the points and Jacobians of the cells that are not affine.
    private Point[] Bend()
    {
        for (int cell = 0, size = Reference.Dimension + 1; !hasTangents && cell < Count; cell++)
        {
            map.MoveTo(set, members[cell]);
            for (int q = 0, at = cell * Rule.Count; !map.IsAffine && q < Rule.Count; q++, at++)
            {
                points[at] = map.Map(Shapes.VertexFunctions[q], tangents.AsSpan(at * size, size));
            }
        }

        hasTangents = true;
        return tangents;
    }
}
