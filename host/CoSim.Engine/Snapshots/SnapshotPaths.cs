namespace CoSim.Engine;

/// <summary>The files of <c>--restore</c> and <c>--save</c>, which may be the same.</summary>
internal sealed record SnapshotPaths(string? From, string? To)
{
    /// <summary>Finds before a run whether its snapshot can be written, and changes no file.</summary>
    public void CheckTarget()
    {
        if (To is not null)
        {
            var options = Path.Exists(To) ? FileOptions.None : FileOptions.DeleteOnClose;
            Write(ExitStatus.BadInput, () =>
                File.OpenHandle(To, FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite, options).Dispose());
        }
    }

    /// <summary>Reads and checks the snapshot before any device has opened its files, and gives what restores it.</summary>
    public Action PrepareRestore(Workbench bench) => bench.Prepare(
        UserFile.ReadBytes(From!, bench.SnapshotLimit, cause => CoSimException.BadInput($"{From} {cause}")), From!);

    public void Save(Workbench bench)
    {
        byte[] bytes = bench.Save();
        Write(ExitStatus.Broken, () =>
        {
            // An earlier snapshot stays until the new one is whole. A link, a pipe or a device is written in place.
            if (new FileInfo(To!) is not { Exists: true, Length: > 0, LinkTarget: null })
            {
                File.WriteAllBytes(To!, bytes);
                return;
            }

            string partial = $"{To}.{Environment.ProcessId}.partial";
            try
            {
                File.WriteAllBytes(partial, bytes);
                File.Move(partial, To!, overwrite: true);
            }
            finally
            {
                File.Delete(partial);
            }
        });
    }

    private void Write(ExitStatus status, Action write)
    {
        try
        {
            write();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            string cause = UserFile.WhyUnwritable(To!, error) ?? error.Message;
            throw new CoSimException(status, $"--save {To}: the snapshot cannot be written: {cause}", error);
        }
    }
}
