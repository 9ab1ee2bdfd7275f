using FracNative.Formats;
using FracNative.Foundation;
using FracNative.Interop;
using FracNative.Space;

namespace FracNative.Files;

/// <summary>Opens a file by what it holds, in such a way that Gmsh runs no script but a screened one.</summary>
internal sealed class MeshFile(string path, double? size, bool allowCommands, CancellationToken cancellation)
{
    private bool hasRunGmsh;
    private WarningList scriptWarnings = [];

    /// <summary>Multiplies Gmsh's default size where neither the caller nor the file gives one.</summary>
    public double DefaultSizeFactor { get; init; } = 1;

    /// <summary>Whether geometry is meshed by the <see cref="GradedMesher"/>.</summary>
    public bool IsGraded { get; init; }

    /// <summary>Further files with labels for its cells and facets.</summary>
    public IReadOnlyList<string> Tags { get; init; } = [];

    public Mesh Load()
    {
        GeometryMesher.RequireSize(size);
        byte[] head = ReadHead();
        if (Tags.Count > 0 && (!GridFile.IsOne(path) || FileFormats.StartsLikeMsh(head)))
        {
            throw new InvalidInputException(
                TagsFile.Key, $"belongs to an XDMF mesh, but {path} has its groups in itself. Remove the tags.");
        }

        using var staging = new GmshFolder();
        try
        {
            return Open(head, staging);
        }
        catch (InvalidDataException fault)
        {
            throw Refusal($"{staging.WithoutOwnPaths(fault.Message, path)} {ScaleCause(fault)}".TrimEnd(), fault);
        }
        catch (InvalidInputException fault) when (fault.Key == MeshCleaner.Key)
        {
            throw Refusal(fault.Reason, fault);
        }
        catch (NativeException fault)
        {
            string reason = staging.WithoutOwnPaths(fault.Message, path).TrimEnd('.');
            throw fault.Status == FnStatus.InvalidInput
                ? Refusal($"Gmsh cannot use it: {reason}. {ScaleCause(fault) ?? Cure}", fault)
                : new SolverException($"Gmsh failed on {path}: {reason}.", fault);
        }
    }

    private string Cure => Extension == ".med"
        ? $"Convert it: meshio convert \"{path}\" NEW.vtu"
        : "Fix it, or export it again.";

    private string Extension => Path.GetExtension(path).ToLowerInvariant();

    private bool IsScript => FileFormats.IsScript(Extension);

    private string? ScaleCause(Exception fault) =>
        hasRunGmsh && IsScript ? GeoScale.Cause(File.ReadAllText(path), fault.Message) : null;

    private InvalidInputException Refusal(string reason, Exception? inner = null) =>
        new(MeshCleaner.Key, $"{path}: {reason}", inner);

    private byte[] ReadHead()
    {
        if (!File.Exists(path))
        {
            throw Refusal(Directory.Exists(path) ? "it is a folder. Name a file in it." : "there is no such file.");
        }

        try
        {
            return FileFormats.HasContents(path)
                ? FileFormats.Head(path)
                : throw Refusal("the file is empty. Copy or export it again.");
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw Refusal($"it cannot be read: {fault.Message}", fault);
        }
    }

    private Mesh Open(byte[] head, GmshFolder staging)
    {
        if (IsScript || FileFormats.IsCad(Extension))
        {
            string script = StageGeometry(head, staging);
            NativeLibraries.Require(Shim.Gmsh);
            bool scales = DefaultSizeFactor != 1 && size is null
                && (FileFormats.IsCad(Extension) || !GeoSizes.AreSet(File.ReadAllText(path)));
            Geometry geometry = Reopenable(head) with
            {
                SizeFactor = scales ? DefaultSizeFactor : 1,
                Grading = IsGraded ? new Grading(IsDefault: scales) : null,
            };
            return Generate(geometry, script, staging);
        }

        if (GridFile.IsOne(path) && !FileFormats.StartsLikeMsh(head))
        {
            return GridImport.Load(path, Tags, SizeWarning());
        }

        if (Extension == ".med" && !FileFormats.StartsLikeMsh(head))
        {
            return Read(staging.Link("mesh.med", path), null);
        }

        if (MshFile.LooksLikeMsh(head))
        {
            var msh = new MshFile(staging.AsPlain("text", path));
            return Read(staging.MeshOf(msh), msh);
        }

        throw new InvalidDataException(FileFormats.WhyUnread(path, head));
    }

    private Mesh Generate(Geometry geometry, string script, GmshFolder staging)
    {
        hasRunGmsh = true;
        Mesh mesh;
        WarningList warnings = scriptWarnings;
        try
        {
            mesh = GeometryMesher.Generate(geometry, script, warnings, cancellation);
        }
        catch (NativeException fault) when (GeoScale.NeedsPerturbation(fault.Message))
        {
            Geometry perturbed = geometry with { Stage = folder => GeoScale.Perturbed(folder, geometry.Stage(folder)) };
            mesh = GeometryMesher.Generate(perturbed, GeoScale.Perturbed(staging, script), warnings, cancellation);
        }

        if (IsScript && GeoScale.Warning(File.ReadAllText(path), mesh) is { } tooSmall)
        {
            warnings.Add("geometry_too_small", tooSmall);
        }

        return mesh;
    }

    /// <summary>A script that includes the user's, whose own paths then stay relative to its folder.</summary>
    private string StageScript(byte[] head, GmshFolder staging)
    {
        if (FileFormats.StartsLikeMsh(head))
        {
            throw new InvalidDataException("it is a mesh, not a script. Name it .msh.");
        }

        var copy = new GeoCopy(staging, allowCommands);
        string script = copy.Of(Path.GetFullPath(path));
        scriptWarnings = [.. copy.Warnings];
        if (!allowCommands)
        {
            GeoScreening.Check(script);
        }

        return staging.Write("start.geo", $"Include {GeoCopy.Quoted(script)};\n");
    }

    private string StageGeometry(byte[] head, GmshFolder staging)
    {
        if (IsScript)
        {
            return StageScript(head, staging);
        }

        staging.Link("part" + Extension, staging.AsPlain("text", path));
        string sizes = size is null ? "" : GeometryMesher.IgnorePointSizes;
        return staging.Write("part.geo", $"{sizes}Merge \"part{Extension}\";\n");
    }

    /// <summary>The geometry by its full path, to be opened again for curving if the file is unchanged.</summary>
    private Geometry Reopenable(byte[] head)
    {
        var file = new MeshFile(Path.GetFullPath(path), size, allowCommands, CancellationToken.None);
        int? contents = file.Fingerprint();
        return new Geometry(
            staging => file.Fingerprint() == contents
                ? file.StageGeometry(head, staging)
                : throw Refusal("it has changed or gone since it was meshed, but curved cells need it. Load it again."),
            size,
            allowCommands);
    }

    private int? Fingerprint()
    {
        try
        {
            HashCode hash = default;
            hash.AddBytes(File.ReadAllBytes(path));
            return hash.ToHashCode();
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    /// <summary>What Gmsh reads in a mesh file.</summary>
    /// <exception cref="NativeException">Gmsh refused the file.</exception>
    public static GmshModel ReadModel(string staged, MshFile? msh, CancellationToken cancellation)
    {
        NativeLibraries.Require(Shim.Gmsh);

        // A damaged count can make Gmsh allocate or loop without end. A sound file needs a fraction of these limits.
        long bytes;
        using (FileStream file = File.OpenRead(staged))
        {
            bytes = file.Length;
        }

        var job = new FnGmshJob
        {
            GroupsByElement = msh is { IsVersion2: true } ? 1 : 0,
            MemoryBytes = (1L << 30) + 100 * bytes,
            CpuSeconds = 5 + bytes / 200_000,
        };
        GmshModel model = GmshRunner.Run(staged, job, cancellation);
        if (Array.Find(model.Warnings, text => text.Contains("duplicate node", StringComparison.Ordinal)) is { } twice)
        {
            throw new InvalidDataException($"two nodes have the same tag (Gmsh: {twice}). Export the mesh again.");
        }

        return model;
    }

    private WarningList SizeWarning() => size is null
        ? []
        : [new Warning(
            "mesh_size_ignored",
            $"mesh.size is ignored, since {path} is a mesh already. Use mesh.refine for a finer one.")];

    private Mesh Read(string staged, MshFile? msh)
    {
        GmshModel model = ReadModel(staged, msh, cancellation);
        model = msh is null ? model : model with { Links = MshSections.ReadLinks(msh) };
        WarningList warnings = GeometryMesher.GmshWarnings(model);
        Mesh mesh = GmshImport.ToMesh(model, warnings);
        if (msh is not null && IsBoundaryOnly(mesh, model, msh))
        {
            warnings.Add("boundary_only", BoundaryOnlyWarning(mesh));
        }

        warnings.AddRange(SizeWarning());
        return mesh;
    }

    /// <summary>
    /// MSH 4 lists the entities that were not saved; in MSH 2 a closed, grouped mesh is probably only a boundary.
    /// </summary>
    private static bool IsBoundaryOnly(Mesh mesh, GmshModel model, MshFile msh) => model.Dimension > mesh.Dimension
        || (mesh.BoundaryFacets.Length == 0 && mesh.Groups.Count > 0
            && (mesh.Dimension == 1 || (mesh.Dimension == 2 && msh.IsVersion2)));

    private static string BoundaryOnlyWarning(Mesh mesh)
    {
        string closed = mesh.BoundaryFacets.Length == 0 ? "closed " : "";
        (string elements, string group) = mesh.Dimension == 1 ? ("lines", "Surface") : ("triangles", "Volume");
        return $"The file holds only {elements}, so it is solved as a {closed}{MeshGroup.KindOf(mesh.Dimension)}. "
            + $"If you meant the {MeshGroup.KindOf(mesh.Dimension + 1)} inside, mesh it and add a Physical {group} "
            + "before saving: Gmsh saves only what is in physical groups.";
    }
}
