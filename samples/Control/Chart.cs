using ScottPlot;
using ScottPlot.Plottables;

/// <summary>Draws a run: the position against its target, and each limited quantity between its limits.</summary>
internal static class Chart
{
    private const int Width = 1000, Height = 900;

    /// <summary>Writes a PNG if the path ends in .png, and otherwise an SVG.</summary>
    public static void Save(IReadOnlyList<Moment> run, string path)
    {
        Plot position = Panel("Position (m)");
        Draw(position, moment => moment.Target, Colors.Gray, isHeld: true).LegendText = "target";
        Draw(position, moment => moment.State[Crane.Position], Colors.C0, isHeld: false).LegendText = "trolley";
        position.ShowLegend(Alignment.UpperRight);
        position.Title("A crane under model-predictive control (limits dashed)");

        List<Plot> panels = [position];
        foreach (Signal signal in Signal.All)
        {
            Plot panel = Panel($"{signal.Name} ({signal.Unit})");
            panel.Add.HorizontalLine(signal.Limit, 1.5f, Colors.C3, LinePattern.Dashed);
            panel.Add.HorizontalLine(-signal.Limit, 1.5f, Colors.C3, LinePattern.Dashed);
            Draw(panel, signal.Of, Colors.C0, isHeld: signal == Signal.Acceleration);
            panel.Axes.SetLimitsY(-1.2 * signal.Limit, 1.2 * signal.Limit);
            panels.Add(panel);
        }

        panels[^1].XLabel("Time (s)");
        panels.ForEach(panel => panel.Axes.SetLimitsX(0, run[^1].Time));
        var figure = new Multiplot();
        figure.RemovePlot(figure.GetPlot(0));
        panels.ForEach(figure.AddPlot);
        Write(figure, path);

        Scatter Draw(Plot plot, Func<Moment, double> of, Color color, bool isHeld)
        {
            Scatter line = plot.Add.ScatterLine(run.Select(moment => moment.Time).ToArray(), run.Select(of).ToArray(), color);
            (line.LineWidth, line.ConnectStyle) = (2, isHeld ? ConnectStyle.StepHorizontal : ConnectStyle.Straight);
            return line;
        }
    }

    // The same margins on every panel line up their time axes.
    private static Plot Panel(string label)
    {
        var plot = new Plot();
        plot.YLabel(label);
        plot.Axes.Left.MinimumSize = 70;
        return plot;
    }

    private static void Write(Multiplot figure, string path)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        if (Path.GetExtension(path).Equals(".png", StringComparison.OrdinalIgnoreCase))
        {
            figure.SavePng(path, Width, Height);
            return;
        }

        using FileStream file = File.Create(path);
        using SkiaSharp.SKCanvas canvas = SkiaSharp.SKSvgCanvas.Create(new(0, 0, Width, Height), file);
        figure.Render(canvas, new PixelRect(0, Width, Height, 0));
    }
}
