package shop

import (
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// EffectPrefix starts the name under which a read hook extracts one effect, as in effects.stock.
const EffectPrefix = "effects."

// effectTexts gives each effect's count as the hook found it, by the effect's name.
func (c *call) effectTexts() (map[string]string, error) {
	texts := map[string]string{}
	for key := range c.found {
		if name, isEffect := strings.CutPrefix(key, EffectPrefix); isEffect {
			texts[name] = c.found.Text(key)
		}
	}
	// Only the standard hook has them in one object.
	object := c.found.Text("effects")
	if c.where != "" || object == "" {
		return texts, nil
	}
	var counts map[string]json.Number
	if err := json.Unmarshal([]byte(object), &counts); err != nil {
		return nil, c.unexpected(`"effects" to be counts by name, such as {"stock": 1}`)
	}
	for name, count := range counts {
		texts[name] = count.String()
	}
	return texts, nil
}

// effects gives nil if the hook found none.
func (c *call) effects() (map[string]int64, error) {
	texts, err := c.effectTexts()
	if err != nil {
		return nil, err
	}
	effects := map[string]int64{}
	for _, name := range slices.Sorted(maps.Keys(texts)) {
		count, err := c.parseCount(EffectPrefix+name, texts[name])
		if err != nil {
			return nil, err
		}
		if count != nil {
			effects[name] = *count
		}
	}
	if len(effects) == 0 {
		return nil, nil
	}
	return effects, nil
}

// IsCounter reports whether a read hook's result counts how often something was done.
func IsCounter(name string) bool {
	effect, isEffect := strings.CutPrefix(name, EffectPrefix)
	return name == "fulfilments" || isEffect && effect != ""
}

// DescribeEffects gives the effects in the order of their names, as in "invoices: 1, stock: 2".
func (s State) DescribeEffects() string {
	var parts []string
	for _, name := range slices.Sorted(maps.Keys(s.Effects)) {
		parts = append(parts, fmt.Sprintf("%s: %d", name, s.Effects[name]))
	}
	return strings.Join(parts, ", ")
}
