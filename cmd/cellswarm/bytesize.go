package main

import (
	"errors"
	"math"
	"regexp"
	"strconv"
	"strings"
)

// A byteSize is a flag for a number of bytes, such as 500MB or 2GiB.
type byteSize int64

var sizePattern = regexp.MustCompile(`^(\d+(?:\.\d+)?) ?(?:([kmgt])(i?))?b?$`)

func (s *byteSize) Type() string   { return "size" }
func (s *byteSize) String() string { return strconv.FormatInt(int64(*s), 10) }

func (s *byteSize) Set(text string) error {
	match := sizePattern.FindStringSubmatch(strings.ToLower(text))
	if match == nil {
		return errors.New("write a number of bytes, such as 500MB or 2GiB")
	}
	bytes, err := strconv.ParseFloat(match[1], 64)
	if match[2] != "" {
		base := map[string]float64{"": 1000, "i": 1024}[match[3]]
		bytes *= math.Pow(base, float64(1+strings.Index("kmgt", match[2])))
	}
	if err != nil || bytes >= 1<<62 {
		return errors.New("that is too large: give 0 for no limit")
	}
	*s = byteSize(math.Ceil(bytes))
	return nil
}
