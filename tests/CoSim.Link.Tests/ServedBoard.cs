using CoSim.Client;
using CoSim.Server;
using CoSim.V1;
using Grpc.Net.Client;

namespace CoSim.Link.Tests;

/// <summary>A board behind a real server in the test's own process.</summary>
internal sealed class ServedBoard : IDisposable
{
    private readonly CoSimServer server;

    public ServedBoard(RunRequest request)
    {
        Hosted = new HostedMachine(new Session(request, new RunIo(Stream.Null, Warnings.Add)));
        server = new CoSimServer(Hosted, new ServerOptions(ListenAddress.Parse("127.0.0.1:0")));
        Channel = CoSimChannel.For(server.Address);
    }

    public HostedMachine Hosted { get; }

    public GrpcChannel Channel { get; }

    public List<string> Warnings { get; } = [];

    public LinkClient Attach(uint window, params V1.Attachment[] attachments) =>
        new(Channel, new Hello { Window = window, TakesOutput = true, Attachments = { attachments } });

    public void Dispose()
    {
        Hosted.End(ExitStatus.Done, "the test is over");
        Channel.Dispose();
        server.Dispose();
    }
}
