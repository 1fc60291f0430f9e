package lacent

import (
	"encoding/json"
	"math"
	"slices"
	"strconv"
	"strings"

	"paysandbox/internal/sim/gateway"
	"paysandbox/internal/sim/openapi"
)

// tolerate rewrites what the guide leaves open into the form that the schema
// describes.
func tolerate(call *gateway.Call) {
	isContentType := func(fault openapi.Fault) bool { return fault.Rule == openapi.RuleContentType }
	if i := slices.IndexFunc(call.Faults, isContentType); i >= 0 {
		call.WarnAssumption("that a body is declared as JSON, which the guide does not ask for", "%s", call.Faults[i])
		call.Faults = slices.Delete(call.Faults, i, i+1)
	}
	call.Operation.EachObject(call.JSON, func(o openapi.Object) {
		respell(call, o)
		for _, key := range o.Keys() {
			tolerateValue(call, o, key)
		}
	})
}

// respell removes the keys that the schema does not list. Decoding ignores case,
// so such a key could otherwise replace a value that has been validated.
func respell(call *gateway.Call, o openapi.Object) {
	for _, key := range o.Keys() {
		if o.Lists(key) {
			continue
		}
		value, proper := o.Members[key], strings.ToLower(key)
		delete(o.Members, key)
		switch key {
		case "Delivery", "Routing", "Payments", "Merchant", "Lines", "Street", "City": // as the guide's tables print them
			if o.Lists(proper) && o.Members[proper] == nil {
				call.WarnAssumption("that all keys are lowerCamelCase, although the guide capitalises a few",
					"%s was taken for %s", o.Field(key), proper)
				o.Members[proper] = value
				continue
			}
		}
		call.WarnAssumption("that a key which the guide does not list is ignored",
			"%.100s is not in the guide, and was ignored", o.Field(key))
	}
}

func tolerateValue(call *gateway.Call, o openapi.Object, key string) {
	empty := false
	switch value := o.Members[key].(type) {
	case nil:
		delete(o.Members, key) // serialisers mean "left out" by null
	case string:
		empty = value == ""
	case []any:
		empty = len(value) == 0
	case json.Number:
		n, err := value.Float64()
		isWhole := err == nil && n == math.Trunc(n) && math.Abs(n) < 1<<53
		if isWhole && strings.ContainsAny(value.String(), ".eE") {
			call.Warn("%s is written %.50s, but is an integer; amounts are in cents", o.Field(key), value)
			o.Members[key] = json.Number(strconv.FormatInt(int64(n), 10))
		}
	}
	if empty && o.Requires(key) {
		call.WarnAssumption("that a required field may be empty", "%s is required, but empty", o.Field(key))
	}
	if empty && isDate(key) {
		call.WarnAssumption("that an empty date counts as left out", "%s is empty, and was ignored", o.Field(key))
		delete(o.Members, key)
	}
}
