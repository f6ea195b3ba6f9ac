namespace Spingarn;

/// <summary>
/// The rule that pairs each f with a φ: functions that ask for an index get it, the others take the free indices in
/// order, and indices that nobody uses are dropped. The generator compiles this file too.
/// </summary>
internal sealed class Pairing
{
    /// <summary>A request for no index in particular, and the missing half of a term.</summary>
    public const int None = -1;

    /// <summary>The largest index that a function may ask for.</summary>
    public const int LargestIndex = 10_000_000;

    private readonly List<int> smooth = [];
    private readonly List<int> prox = [];

    /// <summary>The number of terms, m.</summary>
    public int Count { get; private set; }

    /// <summary>The position of a term's f among the smooth functions, or <see cref="None"/>.</summary>
    public int SmoothOf(int term) => smooth[term];

    /// <summary>The position of a term's φ among the proximal functions, or <see cref="None"/>.</summary>
    public int ProxOf(int term) => prox[term];

    /// <summary>Pairs the functions, or finds one that asks for an index that an earlier one of its kind has.</summary>
    public bool TryPair(List<int> smoothRequests, List<int> proxRequests, out int smoothClash, out int proxClash)
    {
        smoothClash = Place(smoothRequests, smooth);
        proxClash = Place(proxRequests, prox);
        Extend(smooth, prox.Count);
        Extend(prox, smooth.Count);
        Count = 0;
        for (int index = 0; index < smooth.Count; index++)
        {
            if (smooth[index] != None || prox[index] != None)
            {
                (smooth[Count], prox[Count]) = (smooth[index], prox[index]);
                Count++;
            }
        }

        return smoothClash == None && proxClash == None;
    }

    private static int Place(List<int> requests, List<int> holders)
    {
        holders.Clear();
        for (int k = 0; k < requests.Count; k++)
        {
            if (requests[k] != None)
            {
                Extend(holders, requests[k] + 1);
                if (holders[requests[k]] != None)
                {
                    return k;
                }

                holders[requests[k]] = k;
            }
        }

        for (int k = 0, free = 0; k < requests.Count; k++)
        {
            if (requests[k] == None)
            {
                while (free < holders.Count && holders[free] != None)
                {
                    free++;
                }

                Extend(holders, free + 1);
                holders[free] = k;
            }
        }

        return None;
    }

    private static void Extend(List<int> holders, int length)
    {
        while (holders.Count < length)
        {
            holders.Add(None);
        }
    }
}
