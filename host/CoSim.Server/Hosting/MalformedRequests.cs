using Google.Protobuf;
using Grpc.AspNetCore.Server;
using Grpc.Core;
using Microsoft.AspNetCore.Http;

namespace CoSim.Server;

/// <summary>gRPC parses a request before any service or interceptor sees it, and calls a failure to do so UNKNOWN.</summary>
internal static class MalformedRequests
{
    /// <summary>Makes that INVALID_ARGUMENT. The status of a call that has sent nothing is in its headers, which are still here.</summary>
    public static async Task Refuse(HttpContext call, RequestDelegate next)
    {
        await next(call);
        var failure = call.Features.Get<IServerCallContextFeature>()?.ServerCallContext.Status.DebugException;
        if (failure is InvalidProtocolBufferException && !call.Response.HasStarted)
        {
            call.Response.Headers.GrpcStatus = $"{(int)StatusCode.InvalidArgument}";
            call.Response.Headers.GrpcMessage = Uri.EscapeDataString(Cause(failure));
        }
    }

    public static string Cause(Exception failure) => $"the request is malformed: {failure.Message}";
}
