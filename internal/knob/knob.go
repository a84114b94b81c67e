package knob

import (
	"os"
	"strconv"
)

func F(name string, d float64) float64 {
	if s := os.Getenv(name); s != "" {
		v, _ := strconv.ParseFloat(s, 64)
		return v
	}
	return d
}
func I(name string, d int) int { return int(F(name, float64(d))) }
