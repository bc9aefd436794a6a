using Microsoft.AspNetCore.Server.Kestrel.Https;

namespace CoSim.Server;

/// <summary>What the user chose for a server.</summary>
internal sealed record ServerOptions(ListenAddress Listen)
{
    /// <summary>How long to wait for a simulator that is absent or silent, or null for ever.</summary>
    public TimeSpan? GiveUp { get; init; }

    /// <summary>Whether something in this process clocks the machine, so that no simulator may attach.</summary>
    public bool Clocked { get; init; }

    /// <summary>Whether the machine waits for a client to let it run.</summary>
    public bool Paused { get; init; }

    /// <summary>A Unix socket on which it also listens, for a simulator that this process starts.</summary>
    public ListenAddress? PrivateSocket { get; init; }

    public HttpsConnectionAdapterOptions? Tls { get; init; }

    public AccessToken? Token { get; init; }
}
