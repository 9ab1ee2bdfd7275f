using FracNative.Foundation;
using FracNative.Space;

namespace FracNative.Discretisation;

/// <summary>Thrown where a problem on a box has no diagonal form.</summary>
internal sealed class NotSeparableException(string reason) : Exception(reason);

/// <summary>One key of the problem, with the bricks or the sides on which it applies.</summary>
internal sealed record BoxData<T>(string Key, T Value, List<BoundingBox> Bricks);

/// <summary>A problem's regions and boundary conditions, as bricks and sides of a box.</summary>
internal sealed class BoxParts
{
    private readonly Problem problem;
    private readonly BoxShape box;

    /// <exception cref="NotSeparableException">A condition does not cover whole sides.</exception>
    public BoxParts(Problem problem, BoxShape box)
    {
        (this.problem, this.box, OfSide) = (problem, box, new BoxData<BoundaryCondition>?[2 * box.Dimension]);
        foreach ((string key, BoundaryCondition condition, CellSet facets) in
            new BoundaryParts(box.Mesh, problem.Boundaries, Warnings).Parts)
        {
            List<int> sides = Sides(facets.Vertices, facets.Corners).FindAll(side => OfSide[side] is null);
            Conditions.Add(new(key, condition, sides.ConvertAll(box.Side)));
            sides.ForEach(side => OfSide[side] = Conditions[^1]);
        }
    }

    public WarningList Warnings { get; } = [];

    /// <summary>The default one last.</summary>
    public List<BoxData<BoundaryCondition>> Conditions { get; } = [];

    /// <summary>Each side's condition; null on periodic sides and on the axis of a body of revolution.</summary>
    public BoxData<BoundaryCondition>?[] OfSide { get; }

    public List<BoxData<Field>> Capacity => Split("operator.capacity", problem.Capacity, region => region.Capacity);

    public List<BoxData<Field>> Reaction => Split("operator.reaction", problem.Reaction, region => region.Reaction);

    public bool IsHeld(int side) => OfSide[side]?.Value.IsDirichlet == true;

    /// <summary>The diffusion along an axis.</summary>
    /// <exception cref="NotSeparableException">It is a tensor whose principal axes are not the box's.</exception>
    public List<BoxData<Field>> Diffusion(int axis) =>
        Split("operator.diffusion", problem.Diffusion, region => region.Diffusion).ConvertAll(data =>
            new BoxData<Field>(
                data.Key, data.Value.IsTensor ? Diagonal(data.Value.Rows)[axis] : data.Value.Rows[0][0], data.Bricks));

    /// <summary>The values of the conditions that are, or are not, Dirichlet's.</summary>
    public List<BoxData<Field>> Values(bool held) => Conditions.FindAll(part => part.Value.IsDirichlet == held)
        .ConvertAll(part => new BoxData<Field>($"{part.Key}.value", part.Value.Value, part.Bricks));

    /// <summary>The sides of a group whose flux is recorded.</summary>
    public List<int> SidesOfFlux(string group)
    {
        if (group == BoundaryParts.DefaultName)
        {
            return [.. Enumerable.Range(0, OfSide.Length).Where(side => OfSide[side]?.Key == BoundaryParts.DefaultKey)];
        }

        IReadOnlyList<MeshGroup> groups = box.Mesh.FindBoundary(group, "probes");
        List<int> sides = Sides([.. groups.SelectMany(each => each.Members)], groups[0].Dimension + 1);
        return sides.TrueForAll(side => OfSide[side] is not null) ? sides : throw new NotSeparableException(group);
    }

    /// <summary>As <see cref="Regions.Split"/>.</summary>
    public List<BoxData<T>> Split<T>(string defaultKey, T defaultValue, Func<Region, T?> select)
        where T : class
    {
        (List<BoxData<T>> parts, List<BoundingBox> rest) = ([], [.. box.Bricks]);
        foreach ((string name, Region region) in problem.Regions)
        {
            MeshGroup group = box.Mesh.FindRegion(name, $"region.{name}");
            if (select(region) is { } value)
            {
                parts.Add(new($"region.{name}.{defaultKey.Split('.')[^1]}", value, box.BricksOf(group.Members)));
                if (!parts[^1].Bricks.TrueForAll(rest.Remove))
                {
                    throw new NotSeparableException($"{parts[^1].Key} overlaps another region");
                }
            }
        }

        return parts.Count == 0 ? [new(defaultKey, defaultValue, [box.Bounds])]
            : rest.Count == 0 ? parts
            : [.. parts, new(defaultKey, defaultValue, rest)];
    }

    private List<int> Sides(int[] facets, int corners) => (corners == box.Dimension ? box.SidesOf(facets) : null)
        ?? throw new NotSeparableException("a boundary group is not made of whole sides");

    private Field[] Diagonal(Field[][] rows)
    {
        bool IsPlain(Field entry, int i, int j) =>
            i != j ? entry.Constant == 0 : i < box.Dimension || entry.Constant > 0;
        return rows.Length >= box.Dimension && rows.Length <= 3 && rows.Select((row, i) =>
                row.Length == rows.Length && row.Select((entry, j) => IsPlain(entry, i, j)).All(ok => ok)).All(ok => ok)
            ? [.. rows.Select((row, i) => row[i])]
            : throw new NotSeparableException("the diffusion is no diagonal matrix");
    }
}
