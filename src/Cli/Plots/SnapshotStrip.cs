using ScottPlot;

namespace FracNative.Cli.Plots;

/// <summary>A row of maps at several times for each species, on one colour scale to a row.</summary>
internal sealed class SnapshotStrip
{
    private const int MostColumns = 5, StripWidth = 1400, LongestSide = 600, ShortestSide = 160;

    private readonly (string Name, Panel[] Panels)[] rows;
    private readonly int side;

    /// <summary>Collective: it forms and samples the fields that the picture shows.</summary>
    public SnapshotStrip((string Name, Solution Solution)[] species)
    {
        side = Math.Min(LongestSide, StripWidth / Math.Min(MostColumns, species[0].Solution.Snapshots.Count));
        Panel Sample(Frame frame)
        {
            var scene = Scene.Of(frame.Function);
            return new Panel(scene.Draw(scene.Bounds, 2 * side), scene.View, scene.Place, frame.Label);
        }

        rows = Array.ConvertAll(
            species, each => (each.Name, Array.ConvertAll(Frame.Of(each.Solution, MostColumns, whole: false), Sample)));
    }

    public byte[] ToPng()
    {
        int columns = rows[0].Panels.Length, height = 0;
        int[] widths = new int[columns];
        List<ColourMap> maps = [];
        try
        {
            foreach ((string name, Panel[] panels) in rows)
            {
                (double, double) range = PlotStyle.Range(panels.SelectMany(panel => panel.Raster.Values));
                foreach ((int i, (Raster raster, View view, string place, string label)) in panels.Index())
                {
                    string title = $"{name} at {label}{place.Replace(", ", "\n", StringComparison.Ordinal)}";
                    var map = new ColourMap(raster, view, title, range);
                    maps.Add(map);
                    map.Plot.Axes.Title.Label.FontSize = 17;
                    bool isLast = i == columns - 1;
                    if (isLast)
                    {
                        PlotStyle.UseLinearTicks(map.AddBar().Axis);
                    }

                    int tall = Math.Max(ShortestSide, side * raster.Height / Math.Max(raster.Width, raster.Height));
                    PixelPadding padding = map.Fit(side, tall, right: isLast ? 160 : 12, sharesLeftAxis: i > 0);
                    (widths[i], height) = (side + (int)padding.Horizontal, tall + (int)padding.Vertical);
                }
            }

            return PanelGrid.ToPng(maps.ConvertAll(map => map.Plot), widths, height);
        }
        finally
        {
            maps.ForEach(map => map.Dispose());
        }
    }

    private sealed record Panel(Raster Raster, View View, string Place, string Label);
}
