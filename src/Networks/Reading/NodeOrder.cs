using Onnx;

namespace NormBound.Networks;

/// <summary>The order in which a graph's nodes can be run.</summary>
internal static class NodeOrder
{
    /// <summary>It is the file's own order if that will do.</summary>
    public static List<NodeProto> Of(IList<NodeProto> nodes, IEnumerable<string> given)
    {
        HashSet<string> known = ["", .. given];
        HashSet<string> made = [.. known];
        foreach (NodeProto node in nodes)
        {
            if (node.Output.FirstOrDefault(name => name.Length > 0 && !made.Add(name)) is string twice)
                throw new RefusalException($"the tensor {UserText.Quote(twice)} is made twice.", Node.PlaceOf(node));
        }

        string[][] needs = [.. nodes.Select(node => node.Input.Where(name => !known.Contains(name)).ToArray())];
        ILookup<string, int> readers = needs
            .SelectMany((names, k) => names.Select(name => (Name: name, Reader: k)))
            .ToLookup(pair => pair.Name, pair => pair.Reader);
        int[] missing = Array.ConvertAll(needs, names => names.Length);
        SortedSet<int> ready = [.. Enumerable.Range(0, nodes.Count).Where(k => missing[k] == 0)];
        List<NodeProto> order = [];
        while (ready.Count > 0)
        {
            order.Add(nodes[ready.Min]);
            ready.Remove(ready.Min);
            foreach (int reader in order[^1].Output.SelectMany(name => readers[name]))
            {
                if (--missing[reader] == 0)
                    ready.Add(reader);
            }
        }

        if (order.Count == nodes.Count)
            return order;
        int stuck = Array.FindIndex(missing, count => count > 0);
        string cause = Array.Find(needs[stuck], name => !made.Contains(name)) is string absent
            ? $"its input {UserText.Quote(absent)} is neither a stored dense tensor nor made by any node."
            : "it cannot be run, because the graph has a cycle or lacks a tensor.";
        throw new RefusalException(cause, Node.PlaceOf(nodes[stuck]));
    }
}
