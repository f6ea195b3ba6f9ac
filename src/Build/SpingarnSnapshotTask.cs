// MSBuild compiles this file when a build first needs it, for .NET Standard 2.0 and with no implicit usings.
using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using Microsoft.Build.Framework;

/// <summary>Makes a folder of snapshots match the generated solvers, or fails where it does not.</summary>
public sealed class SpingarnSnapshotTask : Microsoft.Build.Utilities.Task
{
    private const string Index = "Spingarn-index.g.cs";
    private const string GeneratedEnding = ".g.cs";

    // The compiler passes over such a file, and no file of the user's is mistaken for a stale one.
    private const string SnapshotEnding = ".solver.txt";

    // Enough to recognize a change in a build's log. The whole of it is in the version control's diff after an update.
    private const int MostLinesShown = 60;
    private const int Context = 2;

    // The table that matches up two texts has a cell for each pair of lines. Past this, they are shown as one replacement.
    private const long MostCells = 25000000;

    /// <summary>The folder where the compiler put the generator's files.</summary>
    [Required]
    public string Solvers { get; set; }

    /// <summary>The user's folder.</summary>
    [Required]
    public string Snapshots { get; set; }

    /// <summary>Whether to compare, and change nothing.</summary>
    public bool Verify { get; set; }

    public override bool Execute()
    {
        try
        {
            Dictionary<string, string> solvers = ReadSolvers();
            string[] present = Directory.Exists(Snapshots) ? Directory.GetFiles(Snapshots, "*" + SnapshotEnding) : new string[0];

            // Removing comes first, since a file system may not tell a stale name from a new one that differs in case.
            foreach (string path in present.Where(file => !solvers.ContainsKey(Path.GetFileName(file))).OrderBy(file => file, StringComparer.Ordinal))
            {
                Remove(path);
            }

            foreach (KeyValuePair<string, string> solver in solvers)
            {
                Keep(Path.Combine(Snapshots, solver.Key), solver.Value);
            }
        }
        catch (Exception fault) when (fault is IOException || fault is UnauthorizedAccessException)
        {
            Log.LogError("The snapshots in {0} could not be {1}: {2}", Snapshots, Verify ? "checked" : "updated", fault.Message);
        }

        return !Log.HasLoggedErrors;
    }

    // Version control may have changed the line ends.
    private static string Read(string path) => File.ReadAllText(path).Replace("\r\n", "\n");

    /// <summary>Both texts as one list of lines, each marked as common, removed or added, with its line number in the old text.</summary>
    private static List<(char Mark, string Text, int Line)> Merge(string[] old, string[] now)
    {
        // shared[i, j] is the most lines that old[i..] and now[j..] have in common, in order.
        int[,] shared = (long)old.Length * now.Length <= MostCells ? new int[old.Length + 1, now.Length + 1] : null;
        for (int i = old.Length - 1; i >= 0 && shared != null; i--)
        {
            for (int j = now.Length - 1; j >= 0; j--)
            {
                shared[i, j] = old[i] == now[j] ? shared[i + 1, j + 1] + 1 : Math.Max(shared[i + 1, j], shared[i, j + 1]);
            }
        }

        var lines = new List<(char Mark, string Text, int Line)>();
        for (int i = 0, j = 0; i < old.Length || j < now.Length;)
        {
            if (i < old.Length && j < now.Length && old[i] == now[j])
            {
                lines.Add((' ', old[i], ++i));
                j++;
            }
            else if (j == now.Length || (i < old.Length && (shared == null || shared[i + 1, j] >= shared[i, j + 1])))
            {
                lines.Add(('-', old[i], ++i));
            }
            else
            {
                lines.Add(('+', now[j++], i + 1));
            }
        }

        return lines;
    }

    private static IEnumerable<string> Difference(List<(char Mark, string Text, int Line)> lines)
    {
        bool isInHunk = false;
        for (int k = 0; k < lines.Count; k++)
        {
            int first = Math.Max(0, k - Context);
            bool isShown = lines.GetRange(first, Math.Min(lines.Count, k + Context + 1) - first).Any(line => line.Mark != ' ');
            if (isShown && !isInHunk)
            {
                yield return $"@@ line {lines[k].Line} @@";
            }

            isInHunk = isShown;
            if (isShown)
            {
                yield return lines[k].Mark + " " + lines[k].Text;
            }
        }
    }

    /// <summary>The text that each snapshot should have, by its file name. The compiler never deletes a file, so the index decides.</summary>
    private Dictionary<string, string> ReadSolvers() => File.ReadAllLines(Path.Combine(Solvers, Index))
        .Where(line => line.EndsWith(GeneratedEnding, StringComparison.Ordinal))
        .Select(line => line.Substring("// ".Length))
        .ToDictionary(name => name.Substring(0, name.Length - GeneratedEnding.Length) + SnapshotEnding, name => Read(Path.Combine(Solvers, name)));

    private void Remove(string path)
    {
        if (Verify)
        {
            Report(path, 0, "No problem has this snapshot any more.", new string[0]);
        }
        else
        {
            File.Delete(path);
        }
    }

    private void Keep(string path, string solver)
    {
        string snapshot = File.Exists(path) ? Read(path) : null;
        if (snapshot == solver)
        {
            return;
        }

        if (!Verify)
        {
            Directory.CreateDirectory(Snapshots);
            File.WriteAllText(path, solver);
        }
        else if (snapshot == null)
        {
            Report(path, 0, "This solver has no snapshot.", new string[0]);
        }
        else
        {
            List<(char Mark, string Text, int Line)> lines = Merge(snapshot.Split('\n'), solver.Split('\n'));
            Report(path, lines.First(line => line.Mark != ' ').Line, "The solver (+) differs from its snapshot (-).", Difference(lines).ToArray());
        }
    }

    private void Report(string path, int line, string fault, string[] difference)
    {
        var message = new List<string> { fault + " To accept the change, build with -p:SpingarnVerifySnapshots=false." };
        message.AddRange(difference.Take(MostLinesShown));
        if (difference.Length > MostLinesShown)
        {
            message.Add($"... and {difference.Length - MostLinesShown} more lines");
        }

        Log.LogError(null, "SPG200", null, path, line, 0, 0, 0, "{0}", string.Join(Environment.NewLine, message));
    }
}
