namespace MeshHub;

/// <summary>A failure that the user can act on. The message is shown as one line, and the exit status is 1.</summary>
public class MeshHubException(string message, Exception? cause = null) : Exception(message, cause);

/// <summary>A wrong stage, option or value. The exit status is 2.</summary>
public sealed class UsageException(string message) : MeshHubException(message);
