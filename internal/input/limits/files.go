package limits

// These bound what is read from a file.
const (
	FileBytes     = 256 << 20 // of an instance as JSON, CSV or a benchmark file
	YAMLBytes     = 32 << 20  // less, since YAML is parsed whole
	WorkbookBytes = 256 << 20 // once unpacked
	ResultBytes   = 1 << 30   // of a result that must be held whole: one from a pipe, or not in UTF-8

	Nesting = 10_000     // of JSON and YAML, which is also their parsers' limit
	Cells   = 30_000_000 // of all tables in a file
	Labels  = 20_000     // of one part or step, which is more than a sheet has columns
	Merges  = 100_000    // merged ranges in a workbook
)
