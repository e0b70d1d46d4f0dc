package engine_test

import (
	"context"
	"fmt"
	"log"
	"strings"

	"spinal/engine"
	"spinal/models"
	"spinal/models/format"
)

func ExampleFeatureModel_UnmetDependencies() {
	const kconfig = `
config I2C
	bool "I2C bus"
config SENSOR
	bool "Sensor"
	depends on I2C
config ALARM
	bool "Alarm"
	select SENSOR
`
	var reader format.Reader
	m, _, err := reader.ModelFrom("Kconfig", strings.NewReader(kconfig))
	if err != nil {
		log.Fatal(err)
	}
	prepared, err := engine.Prepare(m)
	if err != nil {
		log.Fatal(err)
	}
	unmet, err := prepared.UnmetDependencies(context.Background(), engine.UnmetOptions{Examples: true})
	if err != nil {
		log.Fatal(err)
	}
	for _, u := range unmet {
		dotConfig, err := format.Writer{}.DotConfig(m, models.Configuration{Selected: u.Example})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%s: %s selects %s\n%s", u.Position, u.SelectedBy, u.Symbol, dotConfig)
	}
	// Output:
	// Kconfig:9: ALARM selects SENSOR
	// #
	// # Automatically generated file; DO NOT EDIT.
	// # Main menu
	// #
	// # CONFIG_I2C is not set
	// CONFIG_SENSOR=y
	// CONFIG_ALARM=y
}
