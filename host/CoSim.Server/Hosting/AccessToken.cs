using System.Security.Cryptography;
using System.Text;
using Grpc.Core;
using Microsoft.AspNetCore.Http;

namespace CoSim.Server;

/// <summary>The secret that a call over TCP must bring, as <c>authorization: Bearer TOKEN</c>.</summary>
internal sealed class AccessToken(string token)
{
    private const int Shortest = 16, Longest = 1024, SizeLimit = 1 << 20;
    private const string Scheme = "Bearer ";

    private readonly byte[] digest = Digest(token);

    public static AccessToken Load(string path)
    {
        string token = UserFile.ReadText(path, SizeLimit, $"--token-file {path}").Trim();
        return token.Length is >= Shortest and <= Longest && token.All(letter => letter is > ' ' and <= '~')
            ? new AccessToken(token)
            : throw CoSimException.BadInput(
                $"--token-file {path} must hold one word of {Shortest} to {Longest} ASCII characters, as from 'openssl rand -hex 32'");
    }

    /// <summary>Answers a call that lacks the token before any of its messages is read.</summary>
    public Task Guard(HttpContext call, RequestDelegate next)
    {
        bool privateSocket = call.Connection.LocalIpAddress is null;
        string given = call.Request.Headers.Authorization.ToString();
        if (privateSocket || (given.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase)
            && CryptographicOperations.FixedTimeEquals(Digest(given[Scheme.Length..]), digest)))
        {
            return next(call);
        }

        call.Response.ContentType = "application/grpc";
        call.Response.Headers.GrpcStatus = $"{(int)StatusCode.Unauthenticated}";
        call.Response.Headers.GrpcMessage = given == "" ? "this server needs a token" : "the token is wrong";
        return Task.CompletedTask;
    }

    private static byte[] Digest(string text) => SHA256.HashData(Encoding.UTF8.GetBytes(text));
}
