package inbank

import (
	"encoding/json"
	"maps"
	"slices"

	"paysandbox/internal/sim/gateway"
	"paysandbox/internal/sim/openapi"
)

const assumedURLs = "where a session's three URLs stand: the sandbox expects them in partner_urls, at the top level"

// tolerant turns the faults that the schema marks as tolerated into warnings.
// It also reads null in any body as "left out", which is what serialisers mean by it.
func tolerant(route gateway.Route) gateway.Route {
	return gateway.Route{
		Tolerate: func(call *gateway.Call) {
			dropNulls(call.JSON)
			if route.Tolerate != nil {
				route.Tolerate(call)
			}
		},
		Handle: func(call *gateway.Call) (gateway.Work, error) {
			for _, fault := range call.Faults {
				if fault.Tolerated {
					call.WarnAssumption(fault.Assumption, "%s", fault)
				}
			}
			call.Faults = slices.DeleteFunc(call.Faults, func(fault openapi.Fault) bool { return fault.Tolerated })
			return route.Handle(call)
		},
	}
}

// tolerateSession rewrites the forms that real clients send, or that the guide
// leaves open, into the one that the schema describes.
func tolerateSession(call *gateway.Call) {
	body, isObject := call.JSON.(object)
	if !isObject {
		return
	}
	v := versionOf(call)
	if general, wrapped := body["general"].(object); wrapped {
		call.WarnAssumption("that general only groups fields in Inbank's documentation",
			"the fields under general belong at the top level")
		delete(body, "general")
		maps.Copy(general, body)
		maps.Copy(body, general)
	}
	gatherURLs(call, v, body)

	purchase, _ := body["purchase"].(object)
	if number, isNumber := purchase[v.key("purchase_reference")].(json.Number); isNumber {
		call.WarnAssumption("the keys of purchase",
			"%s should be a string, and comes back as one", v.key("purchase_reference"))
		purchase[v.key("purchase_reference")] = number.String()
	}
}

func dropNulls(value any) {
	switch value := value.(type) {
	case object:
		for key, member := range value {
			dropNulls(member)
			if member == nil {
				delete(value, key)
			}
		}
	case []any:
		for _, item := range value {
			dropNulls(item)
		}
	}
}

// gatherURLs copies the three URLs into partner_urls, wherever the shop has put them.
func gatherURLs(call *gateway.Call, v version, body object) {
	home := v.key("partner_urls")
	urls, isObject := body[home].(object)
	if !isObject {
		if body[home] != nil {
			call.WarnAssumption(assumedURLs, "%s is not an object, and was ignored", home)
			delete(body, home)
		}
		urls = object{}
	}
	for _, names := range [][]string{{"return_url", "redirect_url"}, {"cancel_url"}, {"callback_url"}} {
		key := v.key(names[0])
		if urls[key] != nil {
			continue
		}
		if found, value := search(body, names); value != nil {
			call.WarnAssumption(assumedURLs, "%s was taken for %s.%s", found, home, key)
			urls[key] = value
		} else {
			call.Warn("%s.%s is missing, so nothing can be sent there", home, key)
		}
	}
	if len(urls) > 0 {
		body[home] = urls
	}
}

// search finds a member with one of the snake_case names, in either spelling
// and at any depth.
func search(in object, names []string) (path string, value any) {
	keys := slices.Sorted(maps.Keys(in))
	for _, key := range keys {
		if slices.Contains(names, snakeCase(key)) {
			return key, in[key]
		}
	}
	for _, key := range keys {
		if inner, isObject := in[key].(object); isObject {
			if path, value := search(inner, names); value != nil {
				return key + "." + path, value
			}
		}
	}
	return "", nil
}
