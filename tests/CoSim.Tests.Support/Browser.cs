using System.Diagnostics;
using System.Text;
using System.Text.Json;

namespace CoSim.Tests.Support;

/// <summary>Headless Chromium, driven with the DevTools protocol over a pipe.</summary>
internal sealed class Browser : IDisposable
{
    private readonly Scratch profile = new();
    private readonly Process process;
    private readonly string? session;
    private int sent;

    public Browser()
    {
        string[] flags =
        [
            "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync", "--remote-debugging-pipe", "--window-size=1400,1000", $"--user-data-dir={profile.Folder}",
            .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : (string[])[],
        ];
        process = Tool.Start(profile.Folder, "bash", ["-c", "exec chromium \"$@\" 3<&0 4>&1 </dev/null >/dev/null 2>&1", "-", .. flags]);
        string? targetId = Call("Target.createTarget", new { url = "about:blank" }).GetProperty("targetId").GetString();
        session = Call("Target.attachToTarget", new { targetId, flatten = true }).GetProperty("sessionId").GetString();
        Array.ForEach(["Page.enable", "Runtime.enable", "Network.enable"], method => Call(method, new { }));
    }

    /// <summary>Each uncaught exception, and each request for anything but a file.</summary>
    public List<string> Problems { get; } = [];

    public void Open(string path, string link = "")
    {
        Send("Page.navigate", new { url = $"{new Uri(path).AbsoluteUri}{link}" });
        Receive(message => message.TryGetProperty("method", out var method) && method.ValueEquals("Page.loadEventFired"));
    }

    /// <summary>The value of an expression, once the page has drawn a frame. In it, <c>v</c> is the viewer.</summary>
    public string Value(string script)
    {
        string expression = $"viewer.then(async v => {{ await new Promise(requestAnimationFrame); return `${{await ({script})}}`; }})";
        var answer = Call("Runtime.evaluate", new { expression, awaitPromise = true });
        return answer.TryGetProperty("exceptionDetails", out var error)
            ? throw new InvalidOperationException($"{error}")
            : answer.GetProperty("result").GetProperty("value").GetString()!;
    }

    /// <summary>The texts of an element's children, or its own if it has none.</summary>
    public string Text(string selector) =>
        Value($"(e => e.children.length ? [...e.children].map(c => c.textContent).join('|') : e.textContent)"
        + $"(document.querySelector('{selector}'))");

    /// <summary>Clicks a place in an element, given as a part of its width and height.</summary>
    public void Click(string selector, double across = 0.5, double down = 0.5, bool shift = false)
    {
        Mouse("mousePressed", selector, across, down, shift);
        Mouse("mouseReleased", selector, across, down, shift);
    }

    public void Mouse(string type, string selector, double across, double down = 0.5, bool shift = false, int deltaY = 0)
    {
        double[] box = [.. Value($"(r => [r.x, r.y, r.width, r.height])(document.querySelector('{selector}').getBoundingClientRect())")
            .Split(',').Select(double.Parse)];
        var (x, y) = (box[0] + (across * box[2]), box[1] + (down * box[3]));
        Call("Input.dispatchMouseEvent",
            new { type, x, y, button = "left", clickCount = 1, modifiers = shift ? 8 : 0, deltaX = 0, deltaY });
    }

    public void Press(string key) => Call("Input.dispatchKeyEvent", new { type = "rawKeyDown", key });

    public void Type(string text) => Call("Input.insertText", new { text });

    public void Dispose()
    {
        process.StandardInput.Close(); // Chromium ends with its pipe.
        if (!process.WaitForExit(Tool.Patience))
        {
            process.Kill(entireProcessTree: true);
        }

        process.StandardOutput.ReadToEnd();
        process.Dispose();
        profile.Dispose();
    }

    private JsonElement Call(string method, object parameters)
    {
        Send(method, parameters);
        var answer = Receive(message => message.TryGetProperty("id", out var id) && id.GetInt32() == sent);
        return answer.TryGetProperty("result", out var result) ? result : throw new InvalidOperationException($"{method}: {answer}");
    }

    private void Send(string method, object parameters)
    {
        var message = JsonSerializer.SerializeToNode(new { id = ++sent, method, @params = parameters })!;
        if (session is not null)
        {
            message["sessionId"] = session;
        }

        process.StandardInput.Write($"{message.ToJsonString()}\0");
        process.StandardInput.Flush();
    }

    private JsonElement Receive(Func<JsonElement, bool> wanted)
    {
        using var watchdog = new Timer(_ => process.Kill(entireProcessTree: true), null, Tool.Patience, Timeout.InfiniteTimeSpan);
        while (true)
        {
            var text = new StringBuilder();
            for (int next; (next = process.StandardOutput.Read()) != 0;)
            {
                text.Append(next > 0 ? (char)next : throw new InvalidOperationException("Chromium has ended"));
            }

            var message = JsonElement.Parse($"{text}");
            string? method = message.TryGetProperty("method", out var name) ? name.GetString() : null;
            if (method == "Runtime.exceptionThrown" || (method == "Network.requestWillBeSent" && !$"{text}".Contains("\"url\":\"file:")))
            {
                Problems.Add($"{text}");
            }

            if (wanted(message))
            {
                return message;
            }
        }
    }
}
