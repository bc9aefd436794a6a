using System.Net;
using System.Net.Sockets;
using System.Runtime.Versioning;
using CoSim.Client;
using CoSim.Server;
using CoSim.V1;
using Grpc.Core;
using Grpc.Health.V1;
using Grpc.Reflection.V1;
using static CoSim.Link.Tests.Debuggee;
using Unit = CoSim.V1.StepRequest.Types.Unit;

namespace CoSim.Link.Tests;

public sealed class SafetyTests : IDisposable
{
    private readonly Rig rig = new();

    public void Dispose() => rig.Dispose();

    // Loading a request opens no socket, so nothing here ever listens beyond loopback.
    [Theory]
    [InlineData("0.0.0.0:5000", null, null, null, "not loopback needs TLS and a token")]
    [InlineData("[::]:5000", "server.pem", "server.key", null, "not loopback needs TLS and a token")]
    [InlineData("192.0.2.1:5000", null, null, "token", "not loopback needs TLS and a token")]
    [InlineData("::1", null, null, null, "--listen takes")]
    [InlineData("127.0.0.1", null, null, null, "--listen takes")]
    [InlineData("unix:s", null, null, "token", "takes no TLS and no token")]
    [InlineData("localhost:0", "absent.pem", null, null, "absent.pem does not exist")]
    [InlineData("localhost:0", "token", "server.key", null, "has no certificate")]
    [InlineData("localhost:0", "server.pem", null, null, "give --tls-key")]
    [InlineData("localhost:0", "server.pem", "other.key", null, "no unencrypted PEM key that fits")]
    [InlineData("localhost:0", null, "server.key", null, "--tls-key needs --tls-cert")]
    [InlineData("localhost:0", null, null, "short", "one word of 16 to 1024")]
    public void An_unsafe_or_faulty_way_to_listen_is_refused(string address, string? certificate, string? key, string? token, string cause)
    {
        rig.Secrets().Secrets("other").Write("short", "secret\n");
        string? In(string? name) => name is null ? null : rig[name];
        var error = Assert.Throws<CoSimException>(new ListenRequest(address, In(certificate), In(key), In(token)).Load);
        Assert.Equal(ExitStatus.BadInput, error.Status);
        Assert.Contains(cause, error.Message);
    }

    [Fact]
    public void Another_address_is_allowed_with_both_tls_and_a_token()
    {
        var options = new ListenRequest("192.0.2.1:5000", rig.Secrets()["server.pem"], rig["server.key"], rig["token"]).Load();
        Assert.True(options is { Tls.ServerCertificate.HasPrivateKey: true, Token: not null });
    }

    [Theory]
    [InlineData("serve")]
    [InlineData("sim", "tb.v", "--link", "grpc", "--paused")]
    public async Task Over_tls_only_a_client_with_the_token_gets_in(string command, params string[] options)
    {
        var host = rig.Board(Counting).Bench().Secrets().Secrets("other")
            .Start([command, "board.toml", .. options, "--listen", "127.0.0.1:0", .. Certificates.Flags]);
        string address = AddressOf(host);
        async Task Step(string at, string? token, string authority = "server.pem")
        {
            using var channel = CoSimChannel.For(at, token, rig[authority]);
            await new BoardClient(channel).StepAsync(Unit.Edge);
        }

        Assert.StartsWith("https://127.0.0.1:", address);
        await Refused(StatusCode.Unauthenticated, "needs a token", Step(address, null));
        await Refused(StatusCode.Unauthenticated, "is wrong", Step(address, Certificates.Token + "4"));
        await Assert.ThrowsAsync<RpcException>(() => Step(address, Certificates.Token, "other.pem"));
        await Assert.ThrowsAsync<RpcException>(() => Step(address["https://".Length..], Certificates.Token));
        await Step(address, Certificates.Token);

        using var trusted = CoSimChannel.For(address, Certificates.Token, rig["server.pem"]);
        Assert.Equal(1ul, (await new BoardClient(trusted).EndAsync(failed: true)).Edge);
        Assert.Contains("a client reported failure", Tool.Wait(host).Expect(1).Errors);
    }

    [Fact]
    public void A_client_makes_no_channel_that_would_show_its_token() =>
        Assert.Contains(
            "only over TLS", Assert.Throws<FormatException>(() => CoSimChannel.For("192.0.2.1:5000", Certificates.Token)).Message);

    [Fact]
    [UnsupportedOSPlatform("windows")]
    public void A_unix_socket_is_private_and_replaces_no_file()
    {
        var hosted = new HostedMachine(new Session(new RunRequest(rig.Board("hlt")["board.toml"]), RunIo.None));
        CoSimServer Listen(string name) => new(hosted, new ListenRequest($"unix:{rig[name]}").Load());
        using var server = Listen("socket");
        Assert.Equal(UnixFileMode.UserRead | UnixFileMode.UserWrite, File.GetUnixFileMode(rig["socket"]));
        Assert.Contains("that file exists", Assert.Throws<CoSimException>(() => Listen("board.bin")).Message);
        Assert.True(File.Exists(rig["board.bin"]));
        Assert.EndsWith("its folder does not exist", Assert.Throws<CoSimException>(() => Listen("nowhere/s")).Message);
    }

    [Fact]
    public async Task A_malformed_or_oversized_message_ends_only_its_call()
    {
        using var board = new Debuggee(rig.Board(Counting));
        using var observation = await board.Client.ObserveAsync(Everything(waits: true));
        var services = new[] { V1.Control.Descriptor, Observer.Descriptor, V1.Link.Descriptor };
        var raw = Marshallers.Create<byte[]>(bytes => bytes, bytes => bytes);
        Task Send(string service, string method, byte[] bytes) => board.Served.Channel.CreateCallInvoker()
            .AsyncUnaryCall(new Method<byte[], byte[]>(MethodType.Unary, service, method, raw, raw), null, default, bytes).ResponseAsync;

        foreach (var method in services.SelectMany(service => service.Methods))
        {
            await Refused(StatusCode.InvalidArgument, "is malformed: ", Send(method.Service.FullName, method.Name, [0x0A, 0x7F, 0xFF]));
        }

        await Refused(StatusCode.ResourceExhausted, "", Send("cosim.v1.Control", "WriteMemory", new byte[ServerLimits.MessageBytes + 1]));
        await Refused(StatusCode.Unimplemented, "", Send("cosim.v1.Control", "Load", []));
        await board.Client.StepAsync(Unit.Cycle, 3);
        await board.Client.EndAsync();
        Assert.Equal(5, await observation.CountAsync());
    }

    [Fact]
    public async Task A_connection_past_the_limit_is_closed_and_the_others_go_on()
    {
        using var board = new Debuggee(rig.Board(Counting));
        await board.Client.GetStatusAsync();
        List<TcpClient> connections = [];
        async Task<bool> IsAnswered()
        {
            connections.Add(new TcpClient());
            await connections[^1].ConnectAsync(IPEndPoint.Parse(board.Served.Channel.Target));
            try
            {
                await connections[^1].GetStream().WriteAsync("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n"u8.ToArray());
                return await connections[^1].GetStream().ReadAsync(new byte[1]) == 1;
            }
            catch (IOException)
            {
                return false;
            }
        }

        for (int count = 1; count < ServerLimits.Connections; count++)
        {
            Assert.True(await IsAnswered());
        }

        Assert.False(await IsAnswered());
        Assert.Equal(1ul, (await board.Client.StepAsync(Unit.Edge)).Edge);
        connections.ForEach(connection => connection.Dispose());
    }

    [Fact]
    public async Task Health_and_reflection_know_every_service()
    {
        using var board = new Debuggee(rig.Board(Counting));
        string[] services = ["cosim.v1.Control", "cosim.v1.Link", "cosim.v1.Observer"];
        var health = new Health.HealthClient(board.Served.Channel);
        foreach (string service in services.Append(""))
        {
            Assert.Equal(HealthCheckResponse.Types.ServingStatus.Serving, (await health.CheckAsync(new() { Service = service })).Status);
        }

        using var call = new ServerReflection.ServerReflectionClient(board.Served.Channel).ServerReflectionInfo();
        await call.RequestStream.WriteAsync(new() { ListServices = "*" });
        await call.ResponseStream.MoveNext();
        Assert.Subset(
            call.ResponseStream.Current.ListServicesResponse.Service.Select(service => service.Name).ToHashSet(), services.ToHashSet());
        await call.RequestStream.WriteAsync(new() { FileContainingSymbol = "cosim.v1.Control" });
        await call.ResponseStream.MoveNext();
        Assert.Contains(
            ControlReflection.Descriptor.SerializedData, call.ResponseStream.Current.FileDescriptorResponse.FileDescriptorProto);

        await board.Client.EndAsync();
        Assert.Equal(HealthCheckResponse.Types.ServingStatus.NotServing, (await health.CheckAsync(new())).Status);
    }
}
