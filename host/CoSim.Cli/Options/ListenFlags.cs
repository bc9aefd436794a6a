using CoSim.Server;

namespace CoSim.Cli;

/// <summary>Where and how a run is served to gRPC clients.</summary>
internal sealed class ListenFlags
{
    private readonly Option<string?> listen = new("--listen") { HelpName = "HOST:PORT|unix:PATH" };
    private readonly SwitchOption paused = new("--paused", "Hold the first edge until a client lets the board run");
    private readonly Option<string?> certificate =
        new("--tls-cert") { HelpName = "FILE", Description = "Serve TLS with this PEM certificate" };
    private readonly Option<string?> key = new("--tls-key") { HelpName = "FILE", Description = "The certificate's PEM key" };
    private readonly Option<string?> token =
        new("--token-file") { HelpName = "FILE", Description = "Clients must bring the token in this file" };

    public ListenFlags(Command command, string help = "Let gRPC clients observe and control the run")
    {
        listen.Description = help;
        Array.ForEach<Option>([listen, paused, certificate, key, token], command.Add);
    }

    /// <summary>Gives a request that has been checked, or null if the run is not to be served.</summary>
    public ListenRequest? Read(ParseResult parsed, string? fallback = null)
    {
        if ((parsed.GetValue(listen) ?? fallback) is not { } address)
        {
            Option[] dependent = [paused, certificate, key, token];
            return Array.Find(dependent, option => parsed.GetResult(option) is { Implicit: false }) is { } stray
                ? throw CoSimException.BadInput($"{stray.Name} needs --listen")
                : null;
        }

        var request = new ListenRequest(
            address, parsed.GetValue(certificate), parsed.GetValue(key), parsed.GetValue(token), paused.Read(parsed));
        request.Load();
        return request;
    }
}
