package table

import (
	"encoding/csv"
	"errors"
	"io"
	"regexp"
	"strings"

	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/input/limits"
)

var separatorLine = regexp.MustCompile(`(?i)^"?sep=([,;|\t:~^])"?[,;\t ]*\r?\n`)

// ReadCSV reads text whose columns are separated by commas, semicolons, tabs or bars. It returns at least one table,
// and a further one for each line such as "[setups]". Empty rows are left out.
func ReadCSV(source string) ([]Table, error) {
	var separator rune
	if declared := separatorLine.FindStringSubmatch(source); declared != nil {
		separator, source = rune(declared[1][0]), source[len(declared[0])-1:] // the line still counts
	} else {
		separator = sniff(source)
	}
	if strings.Count(source, string(separator))+strings.Count(source, "\n") > limits.Cells {
		return nil, tooManyCells()
	}
	tables, err := readRecords(source, separator, false)
	if errors.Is(err, csv.ErrBareQuote) { // as in: 5" pipe
		tables, err = readRecords(source, separator, true)
	}
	if syntax, ok := errors.AsType[*csv.ParseError](err); ok {
		return nil, fault.Input(`row %d: a cell opens with a quote that is not closed at its end: close it, and double any quote inside`, syntax.StartLine)
	}
	return tables, err
}

func tooManyCells() error {
	return fault.Input("the file has more cells than the limit of %d: remove unused rows and columns, or split it", limits.Cells)
}

func newRecords(source string, separator rune, lazyQuotes bool) *csv.Reader {
	records := csv.NewReader(strings.NewReader(source))
	records.Comma, records.LazyQuotes = separator, lazyQuotes
	records.FieldsPerRecord, records.ReuseRecord = -1, true
	records.TrimLeadingSpace = separator != '\t'
	return records
}

func readRecords(source string, separator rune, lazyQuotes bool) ([]Table, error) {
	records := newRecords(source, separator, lazyQuotes)
	tables := []Table{{Separator: separator}}
	folded := 0 // line breaks inside cells, which make no rows in a spreadsheet
	for {
		record, err := records.Read()
		if errors.Is(err, io.EOF) {
			return tables, nil
		} else if err != nil {
			return nil, err
		}
		line, _ := records.FieldPos(0)
		row := Row{line - folded, make([]Cell, len(record))}
		for c, field := range record {
			row.Cells[c].Text = unwrap(field)
			folded += strings.Count(field, "\n")
		}
		row.Cells = trimmed(row.Cells)
		if len(row.Cells) == 0 {
			continue
		}
		if name, isTitle := sectionTitle(trim(record[0])); isTitle && len(row.Cells) == 1 {
			tables = append(tables, Table{Name: name, Place: "[" + name + "]", Separator: separator})
			continue
		}
		last := &tables[len(tables)-1]
		last.Rows = append(last.Rows, row)
	}
}

// unwrap undoes ="007", by which some programs keep Excel from making a number of a name.
func unwrap(field string) string {
	if inner, ok := strings.CutPrefix(field, `="`); ok && strings.HasSuffix(inner, `"`) {
		return inner[:len(inner)-1]
	}
	return field
}

// sniff returns the separator that splits the most of the first rows. Decimal commas can split as many
// as the true separator, so commas come last.
func sniff(source string) rune {
	const sampleBytes, sampleRows = 1 << 18, 200
	best, most := ',', 0
	for _, separator := range "\t;|," {
		records, score := newRecords(source[:min(len(source), sampleBytes)], separator, true), 0
		for range sampleRows {
			record, err := records.Read()
			if err != nil {
				break
			}
			score += min(len(record)-1, 2) // a single split is weaker evidence
		}
		if score > most {
			best, most = separator, score
		}
	}
	return best
}
