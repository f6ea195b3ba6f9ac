namespace Spingarn.Package.Tests.Harness;

/// <summary>The tests that share the one <see cref="LocalFeed"/>.</summary>
[CollectionDefinition(nameof(SharedFeed))]
public sealed class SharedFeed : ICollectionFixture<LocalFeed>;
