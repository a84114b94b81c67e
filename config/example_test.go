package config_test

import (
	"fmt"
	"log"

	"github.com/cellswarm/cellswarm/config"
)

func ExampleLoad() {
	settings, err := config.Load("testdata/settings.yaml")
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(settings.Time, settings.Topology, settings.FrontSize)
	// Output: 2m0s torus 200
}

func ExampleSettings_Validate() {
	settings := config.Default()
	settings.MigrationInterval = 0
	fmt.Println(settings.Validate())
	// Output: migration-interval is 0: use 1 or more
}
