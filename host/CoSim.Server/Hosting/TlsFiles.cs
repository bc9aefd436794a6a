using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Microsoft.AspNetCore.Server.Kestrel.Https;

namespace CoSim.Server;

/// <summary>Reads the certificate and the key of a server.</summary>
internal static class TlsFiles
{
    private const int SizeLimit = 1 << 20;

    public static HttpsConnectionAdapterOptions Load(string certificate, string? key)
    {
        string chainText = Read("--tls-cert", certificate), keyText = key is null ? chainText : Read("--tls-key", key);
        string fault = $"--tls-cert {certificate} has no certificate in PEM form";
        try
        {
            X509Certificate2.CreateFromPem(chainText).Dispose();
            X509Certificate2Collection chain = [];
            chain.ImportFromPem(chainText);
            fault = key is null
                ? $"--tls-cert {certificate} has no unencrypted key that fits it; give --tls-key"
                : $"--tls-key {key} has no unencrypted PEM key that fits {certificate}";
            return new() { ServerCertificate = X509Certificate2.CreateFromPem(chainText, keyText), ServerCertificateChain = chain };
        }
        catch (Exception error) when (error is CryptographicException or ArgumentException)
        {
            throw CoSimException.BadInput(fault);
        }
    }

    private static string Read(string option, string path) => UserFile.ReadText(path, SizeLimit, $"{option} {path}");
}
