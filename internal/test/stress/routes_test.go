package stress

import (
	"maps"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"

	"paysandbox/internal/test/need"

	"github.com/getkin/kin-openapi/openapi3"

	"paysandbox/internal/test/sandboxtest"
	"paysandbox/internal/test/traffic"
)

func (b *bench) samples() []request {
	return slices.Concat(providerSamples(), everyPaySamples(), pageSamples(), controlSamples(), b.settingsSamples())
}

func (b *bench) mutations() (all []mutation) {
	for _, sample := range slices.Concat(b.samples(), b.dashboardSamples()) {
		all = append(all, mutations(sample)...)
	}
	return all
}

func TestTheSharedHelpersKnowEverySimulator(t *testing.T) {
	files := slices.Collect(maps.Values(sandboxtest.OpenAPIFiles()))
	flows := new(traffic.Shop).Flows()
	for _, name := range sandboxtest.Simulators(t) {
		if !slices.Contains(files, "openapi/"+name+".yaml") {
			t.Errorf("sandboxtest.OpenAPIFiles lacks %s, so its responses are not validated", name)
		}
		if !slices.ContainsFunc(flows, func(flow traffic.Flow) bool { return flow.Provider == name }) {
			t.Errorf("traffic has no flow of %s, so the tests of the store and the benchmarks leave it out", name)
		}
	}
}

// If a sample were refused, its mutations would never reach the code behind the route's checks.
func TestEveryRouteHasASampleThatWorks(t *testing.T) {
	t.Parallel()
	b := newBench(t, false)
	samples := b.samples()
	for _, sample := range samples {
		b.suspected = sample
		b.prepare(sample)
		b.changed = strings.Contains(sample.path, "~account~") // no other change is in a later sample's way
		b.renew()
	}
	for _, file := range sandboxtest.OpenAPIFiles() {
		doc, err := openapi3.NewLoader().LoadFromData([]byte(b.prepare(call(get, "/_sandbox/"+file, "")).body))
		if err != nil {
			t.Fatal(err)
		}
		for path, item := range doc.Paths.Map() {
			pattern := regexp.MustCompile(regexp.MustCompile(`\{\w+\}`).ReplaceAllString(path, `[^/]+`) + `(\?|$)`)
			for method := range item.Operations() {
				covers := func(r request) bool { return r.method == method && pattern.MatchString(r.path) }
				// Only a sandbox with HTTPS has ca.pem, and a paused call needs two other requests to be open.
				isExempt := strings.HasSuffix(path, "/ca.pem") || strings.HasSuffix(path, "/paused-calls/{call}")
				if !slices.ContainsFunc(samples, covers) && !isExempt {
					t.Errorf("%s %s has no sample", method, path)
				}
			}
		}
	}
}

func TestOddValuesGiveNoPanicAndNo500(t *testing.T) {
	need.FullRun(t)
	t.Parallel()
	seed := setting(t, "STRESS_SEED", 1)
	b := newBench(t, seed%2 == 0)
	dice := rand.New(rand.NewPCG(seed, 0))
	places, values := b.mutations(), oddValues()
	tries, taken := 40*setting(t, "STRESS_ROUNDS", 1), 0
	for range tries {
		if b.try(t, places[dice.IntN(len(places))](values[dice.IntN(len(values))])).ok() {
			taken++
		}
	}
	t.Logf("STRESS_SEED=%d: %d of %d places times %d values were tried, and %d were not refused", seed, tries, len(places), len(values), taken)
}

func FuzzRoutes(f *testing.F) {
	b := newBench(f, false)
	places, values := b.mutations(), oddValues()
	for i := range uint16(8) {
		f.Add(i, i, "1")
	}
	f.Fuzz(func(t *testing.T, place, odd uint16, text string) {
		if odd%2 == 1 {
			text = values[int(odd/2)%len(values)]
		}
		// The fuzzer changes a number by small steps. The prime spreads those over all routes.
		b.try(t, places[int(place)*7919%len(places)](text))
	})
}
