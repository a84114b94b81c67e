package benchmark

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/input/limits"
	"github.com/cellswarm/cellswarm/shop"
)

// row is a line of numbers, with what the prose before it said.
type row struct {
	line    int
	numbers []shop.Number
	caption string // the line of prose just before, in lower case
	name    string // from a line such as "instance car1"
}

func (r row) fault(format string, args ...any) error {
	return fault.Input("line %d: %s", r.line, fmt.Sprintf(format, args...))
}

// haveWidth reports whether each of the rows has that many numbers.
func haveWidth(rows []row, width int) bool {
	return !slices.ContainsFunc(rows, func(r row) bool { return len(r.numbers) != width })
}

var longDecimal = regexp.MustCompile(`^\d+\.\d{4,}$`)

func scan(source string, values *value.Reader) ([]row, error) {
	var rows []row
	var next row
	total := 0
	for line := range strings.Lines(source) {
		next.line++
		if len(line) > 1<<20 {
			return nil, fault.Input("line %d is longer than the limit of 1 MiB: give each job or machine a line", next.line)
		}
		fields := fieldsOf(line)
		if !isData(fields) {
			next.readProse(line, fields)
			continue
		}
		total += len(fields)
		if total > 3*limits.Operations || len(rows) > limits.Operations/5 {
			return nil, fault.Input("line %d: the file has more numbers than the limit of %d operations needs: split it", next.line, limits.Operations)
		}
		if len(rows) == 0 && len(fields) == 3 && !strings.Contains(fields[0]+fields[1], ".") && longDecimal.MatchString(fields[2]) {
			fields[2] = fmt.Sprintf("%.3f", floatOf(fields[2])) // a flexible shop's mean number of options, whose rounding is no news
		}
		next.numbers = make([]shop.Number, len(fields))
		for k, field := range fields {
			number, err := values.Number(field)
			if err != nil {
				return nil, fault.Input("line %d, number %d: %w", next.line, k+1, err)
			}
			next.numbers[k] = number
		}
		rows = append(rows, next)
		next = row{line: next.line}
	}
	return rows, nil
}

func floatOf(decimal string) float64 {
	f, _ := strconv.ParseFloat(decimal, 64) // out of range it is infinite, which is no number later
	return f
}

func (r *row) readProse(line string, fields []string) {
	if words := strings.Fields(strings.TrimLeft(line, "# ")); len(words) == 2 && strings.EqualFold(strings.TrimSuffix(words[0], ":"), "instance") {
		r.name = words[1]
	}
	if len(fields) > 0 {
		r.caption = strings.Trim(strings.ToLower(strings.Join(fields, " ")), " :")
	}
}

func fieldsOf(line string) []string {
	line, _, _ = strings.Cut(line, "#")
	return strings.Fields(value.Digits(line))
}

// isData tells numbers from prose. A line of numbers with a slip in it is still data, so that the slip is reported.
func isData(fields []string) bool {
	numbers := 0
	for _, field := range fields {
		if strings.Trim(field, "0123456789.,-") == "" && strings.ContainsAny(field, "0123456789") {
			numbers++
		}
	}
	return 2*numbers > len(fields)
}
