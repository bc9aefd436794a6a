using CoSim.Server;

namespace CoSim.Cli;

internal sealed class ServeCommand : ICommand
{
    public Command Create()
    {
        var command = new Command("serve", "Serve a board over gRPC, for a simulator or a client to run");
        var run = new RunFlags(command);
        var snapshots = new SnapshotFlags(command);
        var listen = new ListenFlags(command, "Where; by default a free loopback port");
        var giveUp = new NumberOption("--give-up", "Fail if the gRPC link's simulator is absent or silent for so long", 1, 1_000_000)
        {
            HelpName = "SECONDS",
        };
        command.Add(giveUp);
        command.SetAction(parsed =>
        {
            var request = run.Read(parsed);
            var options = listen.Read(parsed, ListenAddress.AnyLoopbackPort)!.Load() with
            {
                GiveUp = giveUp.Read(parsed) is { } seconds ? TimeSpan.FromSeconds(seconds) : null,
            };
            return (int)BoardHost.Run(request, snapshots.Read(parsed, request), options);
        });
        return command;
    }
}
