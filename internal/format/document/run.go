package document

import (
	"bytes"
	"encoding/json"
	"reflect"
	"time"

	"github.com/go-viper/mapstructure/v2"

	"github.com/cellswarm/cellswarm/result"
)

// runRecord is result.Run as it is stored. Seed, algorithm and islands repeat settings, and the two totals
// are sums over the islands.
type runRecord struct {
	ID               string         `json:"id"`
	Seed             uint64         `json:"seed"`
	Algorithm        string         `json:"algorithm"`
	Islands          int            `json:"islands"`
	Iterations       int            `json:"iterations"`
	Evaluations      int64          `json:"evaluations"`
	Seconds          float64        `json:"seconds"`
	StoppedBy        string         `json:"stopped_by"`
	Repeatable       bool           `json:"repeatable"`
	Missing          []int          `json:"missing_islands,omitempty"`
	Input            []string       `json:"input,omitempty"`
	Warnings         []string       `json:"warnings,omitempty"`
	Reading          []string       `json:"reading,omitempty"`
	MigrantsSent     int            `json:"migrants_sent"`
	MigrantsAccepted int            `json:"migrants_accepted"`
	Settings         any            `json:"settings"`
	Progress         []sampleRecord `json:"progress"`
	PerIsland        []islandRecord `json:"per_island"`
	Links            []linkRecord   `json:"links"`
}

type sampleRecord struct {
	Seconds     float64    `json:"seconds"`
	Evaluations int64      `json:"evaluations"`
	Plans       int        `json:"plans"`
	Best        [3]float64 `json:"best"`
	Hypervolume float64    `json:"hypervolume"`
}

type islandRecord struct {
	Number           int    `json:"island"`
	Algorithm        string `json:"algorithm"`
	Worker           string `json:"worker"`
	Iterations       int    `json:"iterations"`
	Evaluations      int64  `json:"evaluations"`
	MigrantsSent     int    `json:"migrants_sent"`
	MigrantsAccepted int    `json:"migrants_accepted"`
	Plans            int    `json:"plans"`
}

type linkRecord struct {
	From int `json:"from"`
	To   int `json:"to"`
	trafficRecord
	Periods []periodRecord `json:"periods"`
}

type periodRecord struct {
	Until int `json:"until"`
	trafficRecord
}

type trafficRecord struct {
	Sent     int `json:"sent"`
	Accepted int `json:"accepted"`
	Fruitful int `json:"fruitful"`
}

func recordOf(run result.Run) runRecord {
	record := runRecord{
		ID: run.ID, Seed: run.Settings.Seed, Algorithm: run.Settings.Algorithm, Islands: run.Settings.Islands,
		Iterations: run.Iterations, Evaluations: run.Evaluations, Seconds: run.Seconds,
		StoppedBy: run.StoppedBy, Repeatable: run.Repeatable, Missing: run.Missing, Input: run.Input, Warnings: run.Warnings, Reading: run.Reading,
		Settings: settingOf(reflect.ValueOf(run.Settings)),
		Progress: []sampleRecord{}, PerIsland: []islandRecord{}, Links: []linkRecord{},
	}
	for _, sample := range run.Progress {
		record.Progress = append(record.Progress, sampleRecord(sample))
	}
	for _, island := range run.Islands {
		record.PerIsland = append(record.PerIsland, islandRecord(island))
		record.MigrantsSent += island.MigrantsSent
		record.MigrantsAccepted += island.MigrantsAccepted
	}
	for _, link := range run.Links {
		stored := linkRecord{link.From, link.To, trafficRecord(link.Traffic), []periodRecord{}}
		for _, period := range link.Periods {
			stored.Periods = append(stored.Periods, periodRecord{period.Until, trafficRecord(period.Traffic)})
		}
		record.Links = append(record.Links, stored)
	}
	return record
}

// settingOf gives settings the form that they have in a config file. Empty lists are left out.
func settingOf(v reflect.Value) any {
	if duration, ok := v.Interface().(time.Duration); ok {
		return duration.String()
	}
	switch v.Kind() {
	case reflect.Struct:
		members := map[string]any{}
		for field, member := range v.Fields() {
			if member.Kind() != reflect.Slice || member.Len() > 0 {
				members[field.Tag.Get("mapstructure")] = settingOf(member)
			}
		}
		return members
	case reflect.Slice:
		items := make([]any, v.Len())
		for i := range items {
			items[i] = settingOf(v.Index(i))
		}
		return items
	}
	return v.Interface()
}

func (d *decoder) run() result.Run {
	var record runRecord
	stored := json.NewDecoder(bytes.NewReader(d.raw()))
	stored.UseNumber() // keeps a seed above 2^53 exact
	err := stored.Decode(&record)
	run := record.run()
	if err == nil {
		var settings *mapstructure.Decoder
		settings, err = mapstructure.NewDecoder(&mapstructure.DecoderConfig{
			Result: &run.Settings, DecodeHook: mapstructure.StringToTimeDurationHookFunc(),
		})
		if err == nil {
			err = settings.Decode(record.Settings)
		}
	}
	if err != nil {
		d.fail("the record of the run is damaged (%s): restore it, or remove it", err)
	}
	return run
}

func (record *runRecord) run() result.Run {
	run := result.Run{
		ID: record.ID, Iterations: record.Iterations, Evaluations: record.Evaluations, Seconds: record.Seconds,
		StoppedBy: record.StoppedBy, Repeatable: record.Repeatable, Missing: record.Missing, Input: record.Input, Warnings: record.Warnings, Reading: record.Reading,
	}
	run.Settings.Seed, run.Settings.Algorithm, run.Settings.Islands = record.Seed, record.Algorithm, record.Islands
	for _, sample := range record.Progress {
		run.Progress = append(run.Progress, result.Sample(sample))
	}
	for _, island := range record.PerIsland {
		run.Islands = append(run.Islands, result.Island(island))
	}
	for _, stored := range record.Links {
		link := result.Link{From: stored.From, To: stored.To, Traffic: result.Traffic(stored.trafficRecord)}
		for _, period := range stored.Periods {
			link.Periods = append(link.Periods, result.Period{Until: period.Until, Traffic: result.Traffic(period.trafficRecord)})
		}
		run.Links = append(run.Links, link)
	}
	return run
}
