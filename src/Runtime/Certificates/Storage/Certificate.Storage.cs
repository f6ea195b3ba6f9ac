namespace Spingarn;

public sealed partial record Certificate
{
    /// <summary>
    /// Reads a saved certificate, bit for bit, from the rest of a stream, which stays open. Whether its claims hold is
    /// for <see cref="CertificateChecker"/> to say.
    /// </summary>
    /// <exception cref="InvalidDataException">The data is no certificate, or is truncated, altered, too large or of a newer version.</exception>
    public static Certificate Load(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return CertificateDecoder.Decode(Utf8Input.Read(stream, CertificateFormat.MostBytes));
    }

    /// <summary>Reads a saved certificate, bit for bit. Whether its claims hold is for <see cref="CertificateChecker"/> to say.</summary>
    /// <exception cref="InvalidDataException">The file is no certificate, or is truncated, altered, too large or of a newer version.</exception>
    /// <exception cref="IOException">The file cannot be read.</exception>
    public static Certificate Load(string path)
    {
        using FileStream stream = File.OpenRead(path);
        return Load(stream);
    }

    /// <summary>Writes the certificate as JSON to a stream, which stays open.</summary>
    /// <exception cref="InvalidOperationException">The certificate is too large or its sizes disagree. Nothing was written.</exception>
    public void Save(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        CertificateEncoder.Encode(this, stream);
    }

    /// <summary>Writes the certificate as JSON to a file. An existing file is replaced only once the new one is complete.</summary>
    /// <exception cref="InvalidOperationException">The certificate is too large or its sizes disagree.</exception>
    /// <exception cref="IOException">The file cannot be written.</exception>
    public void Save(string path)
    {
        ArgumentException.ThrowIfNullOrEmpty(path);
        AtomicFile.Write(path, Save);
    }
}
