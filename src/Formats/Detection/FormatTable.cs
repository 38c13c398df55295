using static NormBound.Formats.FileFormat;

namespace NormBound.Formats;

/// <summary>Every format that is read or refused. The first row whose signature fits a file decides.</summary>
internal static class FormatTable
{
    private const string NeverLoaded = "which is never loaded because it can run code";

    private const string PyTorchRecipe =
        "save a tensor in Python: t = torch.load(FILE, map_location='cpu')[NAME].detach().to_dense(); "
        + "numpy.save('A.npy', t.to(torch.promote_types(t.dtype, torch.float64)).numpy())";

    public static readonly FileFormat[] Rows =
    [
        // This starts with a length, whose first bytes may happen to be those of another signature.
        Many(file => Safetensors.Recognises(file.Head), file => Safetensors.Locate(file.Source)),

        Layer(file => CheckedGzipStream.Recognises(file.Head), source => new CheckedGzipStream(source), "gzip"),
        Layer(file => Decompressor.IsBzip2(file.Head), Decompressor.Bzip2, "bzip2"),
        Layer(file => Decompressor.IsXz(file.Head), Decompressor.Xz, "xz"),
        Layer(file => Decompressor.IsZstd(file.Head), Decompressor.Zstd, "zstd"),

        // Zip archives, which are told apart by their members.
        Many(file => file.ZipHas(XlsxWorkbook.WorkbookPart), file => new XlsxWorkbook(file.Zip!).Locate()),
        Refused(
            file => file.ZipHas("xl/workbook.bin") || file.ZipHas("content.xml"),
            "an .ods or .xlsb workbook, which is not read",
            "Save it as .xlsx, or run: soffice --headless --convert-to xlsx FILE"),
        Refused(
            ForeignFormats.IsPyTorchCheckpoint,
            $"a PyTorch checkpoint, a pickle, {NeverLoaded}",
            $"If you trust it, {PyTorchRecipe}"),
        One(SciPySparse.Recognises, file => new SciPySparse(file.Zip!)),
        Many(file => file.Zip is not null, file => file.Zip!.Locate()),

        // Other binary formats.
        Many(file => TarArchive.Recognises(file.Head), file => TarArchive.Locate(file.Source)),
        One(file => NumPyArray.Recognises(file.Head), file => NumPyArray.ReadHeader(file.Source).AsMatrix()),
        Many(file => MatFile.Recognises(file.Head), file => MatFile.Locate(file.Source)),
        Many(file => MatlabHdf5.Recognises(file.Head), file => MatlabHdf5.Locate(file.Source)),
        Many(file => Hdf5File.Recognises(file.Head), file => Hdf5File.Locate(file.Source)),
        Many(file => CompoundFile.Recognises(file.Head), file => XlsWorkbook.Locate(file.Source)),
        Refused(
            file => file.Head.StartsWith("Octave-1-"u8),
            "Octave's binary format, which is not read",
            "Convert it in Octave: s = load(FILE); save -v7 A.mat -struct s"),
        Refused(
            ForeignFormats.IsRData,
            "an R data file, which is not read",
            "In R, get the matrix with A <- readRDS(FILE) or load(FILE), and save it: "
            + "library(Matrix); writeMM(as(as(A, 'generalMatrix'), 'CsparseMatrix'), 'A.mtx'); "
            + "or if it is complex or a data frame, write.csv(A, 'A.csv')"),
        Refused(
            file => ForeignFormats.IsPickle(file.Head),
            $"a Python pickle, {NeverLoaded}",
            "If you trust it, load it in Python with A = pickle.load(open(FILE, 'rb')), or with joblib or torch if "
            + "they wrote it. Then use numpy.save('A.npy', A), or if sparse, scipy.sparse.save_npz('A.npz', A)"),
        Refused(
            file => ForeignFormats.IsSevenZip(file.Head),
            "a 7-Zip archive, which is not read",
            "Unpack it first: 7z x FILE"),
        Refused(
            ForeignFormats.IsMatlab4,
            "a MATLAB file of version 4, or a damaged one, which is not read",
            "Convert it in MATLAB or Octave: s = load(FILE); save -v7 A.mat -struct s"),

        // Text, which has no zero byte once it is UTF-8.
        Many(file => WideText.Recognises(file.Head), file => FormatDetector.Locate(WideText.AsUtf8(file.Source))),
        Refused(
            file => file.Head.Contains((byte)0),
            "binary data in no known format",
            "Save it as Matrix Market, .npy, .npz, .mat, HDF5, safetensors or CSV; or if it is packed, unpack it."),
        Refused(
            file => file.Head.StartsWith("version https://git-lfs"u8),
            "a Git LFS pointer, not the data",
            "Run git lfs pull."),
        Many(ModelIndex.Recognises, file => ModelIndex.Locate(file.Source)),
        One(file => HarwellBoeingHeader.Recognises(file.Lines), file => new HarwellBoeing(new(file.Source))),
        One(MatrixMarket.Recognises, file => MatrixMarket.Locate(file.Source)),
        Many(file => OctaveText.Recognises(file.Lines), file => OctaveText.Locate(file.Source)),
        One(LiteralOpening.Recognises, file => new MatrixLiteral(new(file.Source))),
        One(LibSvm.Recognises, file => new LibSvm(file.Source)),
        One(_ => true, file => new TableData(new RecordReader(file.Source))),
    ];
}
