using Spingarn.Mpi.Tests.Ranks;

namespace Spingarn.Mpi.Tests;

public sealed class LostRankTests
{
    [MpiFact(Job.Mpich)]
    public void APlainSolveResumesAfterARankIsKilled() => KillAndResume(Job.Mpich, Method.Plain, survivors: 2);

    [MpiFact(Job.OpenMpi)]
    public void AnAcceleratedSolveResumesOnFewerRanks() => KillAndResume(Job.OpenMpi, Method.Accelerated, survivors: 1);

    [MpiFact(Job.Mpich)]
    public void AStuckRankEndsTheJob()
    {
        Job job = Job.Launch(Job.Mpich, 2, "stuck");
        Assert.NotEqual(0, job.ExitCode);
        Assert.Contains("rank 0 has waited 1 s for a rank that is stuck or lost", job.Output);
    }

    [Fact]
    public void WithoutMpiTheErrorSaysWhatToInstall()
    {
        using var folder = new Folder();
        Job job = Job.WithLibrary(Path.Combine(folder.Path, "libmpi.so"), "join");
        Assert.Contains("apt install mpich", job.Output);
        Assert.Contains("apt install openmpi-bin", job.Output);
    }

    private static void KillAndResume(string launcher, Method method, int survivors)
    {
        using var folder = new Folder();
        string state = Path.Combine(folder.Path, "state.json");
        Job killed = Job.Launch(launcher, 2, "killed", state, method.ToString());
        Assert.NotEqual(0, killed.ExitCode);
        Assert.True(File.Exists(state), killed.Output);
        Assert.DoesNotContain(Program.Passed, killed.Output);

        Job resumed = Job.Launch(launcher, survivors, "resumed", state, method.ToString());
        Assert.True(resumed.ExitCode == 0 && resumed.Output.Contains(Program.Passed), resumed.Output);
    }
}
