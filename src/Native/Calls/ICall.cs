namespace NormBound.Native;

/// <summary>One call's arguments, and its work. It is a struct, so that making it cannot fail.</summary>
internal interface ICall
{
    NbResult Run();
}
