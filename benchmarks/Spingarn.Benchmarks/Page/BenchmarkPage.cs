using System.Text.RegularExpressions;

namespace Spingarn.Benchmarks.Page;

/// <summary>Runs the benchmarks, each in a process of its own, and writes what they print between their marks in the manual.</summary>
internal static class BenchmarkPage
{
    private static readonly string Docs = Path.Combine(Child.Root, "docs");

    public static int Run(string[] args)
    {
        string[] known = ["--only", .. Section.All.SelectMany(section => section.Needs).Distinct()];
        Dictionary<string, string> options = [];
        if (args.Chunk(2).FirstOrDefault(pair => pair is not [string name, string value] || !known.Contains(name) || !options.TryAdd(name, value)) is [string wrong, ..])
        {
            Console.Error.WriteLine($"{wrong} is unknown, given twice or without a value.\nUsage: page {string.Join(' ', known.Select(name => $"[{name} <value>]"))}");
            return 2;
        }

        string[] names = [.. Section.All.Select(section => section.Name)], wanted = options.GetValueOrDefault("--only")?.Split(',') ?? names;
        if (wanted.Except(names).FirstOrDefault() is string unknown)
        {
            Console.Error.WriteLine($"There is no section {unknown}. The sections are {string.Join(',', names)}.");
            return 2;
        }

        List<string> faults = [];
        foreach (Section section in Section.All.Where(section => wanted.Contains(section.Name)))
        {
            Console.WriteLine($"\n== {section.Name}");
            if (Measure(section, options) is string fault)
            {
                faults.Add($"{section.Name}: {fault}");
            }
        }

        string page = File.ReadAllText(Path.Combine(Docs, Section.MainPage));
        SpeedChart.Save(name => Marked(name).Match(page).Value, Path.Combine(Docs, "images", "speed.svg"));
        faults.ForEach(Console.Error.WriteLine);
        return faults.Count == 0 ? 0 : 1;
    }

    // A table without its peers would lose figures, so such a section stays as it is.
    private static string? Measure(Section section, Dictionary<string, string> options)
    {
        if (section.Needs.Except(options.Keys).ToArray() is [_, ..] missing)
        {
            return $"left as it was, for want of {string.Join(", ", missing)}.";
        }

        string[] launcher = section.IsOnRanks ? options[Section.Launcher].Split(' ', StringSplitOptions.RemoveEmptyEntries) : [];
        string[] arguments = [.. section.Arguments.Select(word => word is ['<', .. string name, '>'] ? options["--" + name] : word)];
        string file = Path.GetTempFileName();
        int status = Child.Run([.. launcher, .. Child.Self, Commands.ToFile, file, .. arguments], section.Environment).Status;
        string output = File.ReadAllText(file).ReplaceLineEndings("\n");
        File.Delete(file);
        Console.Write(output);
        if (status > 1 || output == "")
        {
            return $"left as it was, because it ended with status {status}.";
        }

        string path = Path.Combine(Docs, section.Page), text = File.ReadAllText(path);
        if (!Marked(section.Name).IsMatch(text))
        {
            return $"{section.Page} has no marks for it.";
        }

        File.WriteAllText(path, Marked(section.Name).Replace(text, _ => $"\n\n{output.Trim()}\n\n"));
        return status == 0 ? null : "written, but it missed its target.";
    }

    private static Regex Marked(string name) => new($"(?<=<!-- measured: {Regex.Escape(name)} -->).*?(?=<!-- end -->)", RegexOptions.Singleline);
}
