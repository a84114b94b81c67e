// Package points reads plain files of points in two or three objectives.
package points

import (
	"cmp"
	"errors"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/cellswarm/cellswarm/internal/format/value"
	"github.com/cellswarm/cellswarm/internal/input/fault"
	"github.com/cellswarm/cellswarm/internal/pareto"
)

const (
	// mostPoints bounds a file, because most indicators take quadratic time.
	mostPoints = 100_000
	// LargestValue keeps every volume finite.
	LargestValue = 1e50
	// mostHeadings bounds the lines of title and header above the first point.
	mostHeadings = 50

	pointForm = "write just two or three numbers, without grouped thousands, or head three columns makespan, earliness and tardiness"
)

var (
	objectiveNames = []string{"makespan", "earliness", "tardiness"}
	// counterNames head a column that numbers the points. Data frames leave that header empty.
	counterNames = []string{"", "plan", "id", "index", "no", "nr", "number", "point", "solution", "row"}

	startsLikeNumber = regexp.MustCompile(`^[+-]?[.,]?\d`)
	spreadsheetError = regexp.MustCompile(`^#(?:N/A|[A-Z]+(?:/0)?[!?])`)
	mayBeGrouped     = regexp.MustCompile(`^[+-]?[1-9]\d{0,2}[.,]\d{3}$`)
)

type line struct {
	number int
	text   string
}

// layout says where a file has its objectives.
type layout struct {
	separator string
	first     int   // the line of the first point
	columns   []int // of the objectives
	named     bool  // other columns are known to be no objectives
}

// Parse reads a point a line, of two or three numbers apart by spaces, tabs, commas or semicolons.
// It passes over empty lines, # comments and headings. Under a header that names makespan, earliness and tardiness,
// as in front.csv, it takes those columns.
func Parse(text string) (front []pareto.Vector, objectives int, err error) {
	var lines []line
	number := 0
	for raw := range strings.Lines(text) {
		number++
		if plain := strings.Trim(value.Digits(raw), "\",; "); plain != "" && (plain[0] != '#' || spreadsheetError.MatchString(plain)) {
			lines = append(lines, line{number, raw})
		}
		if len(lines) > mostPoints+mostHeadings {
			break
		}
	}
	l, err := findLayout(lines)
	if err != nil {
		return nil, 0, err
	}
	if len(lines)-l.first > mostPoints {
		return nil, 0, fault.Input("more than %d points: thin the front first", mostPoints)
	}
	front, err = l.read(lines[l.first:])
	return front, len(l.columns), err
}

func (l line) fields(separator string) []string {
	text, _, _ := strings.Cut(l.text, " #")
	if separator == " " {
		return strings.Fields(strings.ReplaceAll(value.Digits(text), `"`, ""))
	}
	var fields []string
	start, quoted := 0, false
	for at, c := range text + separator {
		if c == '"' {
			quoted = !quoted
		} else if c == rune(separator[0]) && (!quoted || at == len(text)) {
			fields = append(fields, strings.Trim(value.Digits(text[start:at]), `" `))
			start = at + 1
		}
	}
	for len(fields) > 0 && fields[len(fields)-1] == "" {
		fields = fields[:len(fields)-1]
	}
	return fields
}

func parseNumber(field string) (float64, error) {
	return strconv.ParseFloat(strings.Replace(field, ",", ".", 1), 64)
}

func isNumber(field string) bool {
	_, err := parseNumber(field)
	return !errors.Is(err, strconv.ErrSyntax)
}

// findLayout takes the first line that is a header with the objectives' names, or a row of numbers.
func findLayout(lines []line) (layout, error) {
	for at, l := range lines[:min(len(lines), mostHeadings)] {
		for _, separator := range []string{";", "\t", ",", " "} {
			fields := l.fields(separator)
			if columns := namedColumns(fields); len(columns) == len(objectiveNames) && at+1 < len(lines) &&
				slices.ContainsFunc(lines[at+1].fields(separator), isNumber) {
				return layout{separator, at + 1, columns, true}, nil
			}
			filled := slices.DeleteFunc(slices.Clone(fields), func(field string) bool { return field == "" })
			if len(filled) >= 2 && !slices.ContainsFunc(filled, func(field string) bool { return !isNumber(field) }) {
				return plainLayout(lines, at, separator)
			}
		}
		if looksLikePoint(l) {
			return layout{}, fault.Input("line %d: %s is not a point: %s", l.number, value.Quote(value.Digits(l.text)), pointForm)
		}
	}
	return layout{}, fault.Input("no points found: give a result.json, or a text file with two or three numbers on each line")
}

// looksLikePoint tells a mistyped point from a heading, in which most words are no numbers.
func looksLikePoint(l line) bool {
	words := strings.FieldsFunc(value.Digits(l.text), func(c rune) bool { return strings.ContainsRune(`,;" `, c) })
	count := len(words)
	return 2*len(slices.DeleteFunc(words, startsLikeNumber.MatchString)) <= count
}

func namedColumns(header []string) []int {
	var columns []int
	for _, name := range objectiveNames {
		at := slices.IndexFunc(header, func(field string) bool { return strings.HasPrefix(strings.ToLower(field), name) })
		if at >= 0 {
			columns = append(columns, at)
		}
	}
	return columns
}

func plainLayout(lines []line, first int, separator string) (layout, error) {
	l, fields := layout{separator: separator, first: first}, lines[first].fields(separator)
	var header []string
	if first > 0 {
		header = lines[first-1].fields(separator)
	}
	for column, field := range fields {
		counter := len(header) == len(fields) && slices.Contains(counterNames, strings.ToLower(header[column]))
		// A table may begin some columns in, but a gap within it is a missing value.
		if !counter && (field != "" || len(l.columns) > 0) {
			l.columns = append(l.columns, column)
		}
	}
	if len(l.columns) < 2 || len(l.columns) > 3 {
		return l, fault.Input("line %d has %d objectives: %s", lines[first].number, len(l.columns), pointForm)
	}
	return l, nil
}

func (l layout) read(lines []line) ([]pareto.Vector, error) {
	var faults fault.List
	var marks decimalMarks
	front, width := make([]pareto.Vector, len(lines)), len(lines[0].fields(l.separator))
	for i, line := range lines {
		fields := line.fields(l.separator)
		if len(fields) <= slices.Max(l.columns) || !l.named && len(fields) != width {
			faults.Add("line %d has %d values, which do not fit the first point: give every point the same columns", line.number, len(fields))
			continue
		}
		var point pareto.Vector
		for k, column := range l.columns {
			var err error
			point[k], err = parseNumber(fields[column])
			if err != nil || !(math.Abs(point[k]) <= LargestValue) {
				faults.Add("line %d, column %d: %s is not a number within ±%g: write one such as 1200 or 2.5",
					line.number, column+1, value.Quote(fields[column]), LargestValue)
			}
			marks.note(line.number, fields[column])
		}
		front[i] = point
	}
	return front, cmp.Or(faults.Err(), marks.check(l.separator))
}

// decimalMarks notes the use of the point and of the comma, to refuse a file in which one may group thousands.
type decimalMarks [2]struct {
	doubtful line // the first number such as 1,234
	certain  bool // there is one such as 1,5
}

func (m *decimalMarks) note(number int, field string) {
	for k, mark := range []string{".", ","} {
		switch {
		case !strings.Contains(field, mark):
		case !mayBeGrouped.MatchString(field):
			m[k].certain = true
		case m[k].doubtful.number == 0:
			m[k].doubtful = line{number, field}
		}
	}
}

func (m *decimalMarks) check(separator string) error {
	point, comma := m[0], m[1]
	var doubtful line
	switch {
	case !comma.certain && comma.doubtful.number > 0:
		doubtful = comma.doubtful
	case !point.certain && (comma.certain || separator == ";"):
		doubtful = point.doubtful
	}
	if doubtful.number == 0 {
		return nil
	}
	return fault.Input("line %d: %q may have decimals or grouped thousands: write numbers without grouping, with a decimal point, and apart by spaces",
		doubtful.number, doubtful.text)
}
