package main

import (
	"path/filepath"
	"testing"
)

func TestEveryMechanismCanStillBeLeftOut(t *testing.T) {
	for _, s := range studies {
		for _, m := range s.mechanisms {
			for _, by := range m.bypasses {
				if _, err := by.apply(filepath.Join("..", "island", "internal", by.file)); err != nil {
					t.Errorf("%s: %v", m.name, err)
				}
			}
		}
	}
}
