using System.Collections.Concurrent;
using Spingarn.Mpi.Tests.Ranks;

namespace Spingarn.Mpi.Tests;

/// <summary>One job for each MPI and size runs all of <see cref="Scenarios"/>, because starting a job costs more than any of them.</summary>
public sealed class ClusterTests
{
    private static readonly ConcurrentDictionary<(string, int), Lazy<(Job Job, Dictionary<string, string> Outcomes)>> Jobs = new();

    public static TheoryData<int, string> Cases(int[] sizes)
    {
        var cases = new TheoryData<int, string>();
        foreach ((int size, string name) in sizes.SelectMany(size => Scenarios.For(size).Select(scenario => (size, scenario.Name))))
        {
            cases.Add(size, name);
        }

        return cases;
    }

    [MpiTheory(Job.Mpich)]
    [MemberData(nameof(Cases), new[] { 1, 2, 4 })]
    public void OnMpich(int ranks, string scenario) => AssertPassed(Job.Mpich, ranks, scenario);

    [MpiTheory(Job.OpenMpi)]
    [MemberData(nameof(Cases), new[] { 2 })]
    public void OnOpenMpi(int ranks, string scenario) => AssertPassed(Job.OpenMpi, ranks, scenario);

    private static void AssertPassed(string launcher, int ranks, string scenario)
    {
        (Job job, Dictionary<string, string> outcomes) = Jobs.GetOrAdd((launcher, ranks), new Lazy<(Job, Dictionary<string, string>)>(() => Run(launcher, ranks))).Value;
        for (int rank = 0; rank < ranks; rank++)
        {
            string outcome = outcomes.GetValueOrDefault($"{scenario}.{rank}", $"It did not run. {job.Output}");
            Assert.True(outcome == Program.Passed, $"On rank {rank}: {outcome}");
        }

        Assert.True(job.ExitCode == 0, job.Output);
    }

    private static (Job, Dictionary<string, string>) Run(string launcher, int ranks)
    {
        using var folder = new Folder();
        Job job = Job.Launch(launcher, ranks, "scenarios", folder.Path);
        return (job, Directory.GetFiles(folder.Path).ToDictionary(path => Path.GetFileName(path), File.ReadAllText));
    }
}
