package config

import (
	"reflect"

	"paysandbox/internal/conformance/driver"
	"paysandbox/internal/conformance/shop"
	"paysandbox/internal/lib/userfile"
)

// SchemaName is the file, beside a conformance.yaml, that editors check it against.
const SchemaName = "conformance.schema.json"

// SchemaComment points editors at that file. A relative path needs no network.
const SchemaComment = "# yaml-language-server: $schema=./" + SchemaName + "\n"

// Schema gives the JSON Schema of a conformance.yaml. Only the sandbox knows the type of its account.
func Schema(account reflect.Type) ([]byte, error) {
	return userfile.Schema{
		Title:        Name,
		Descriptions: descriptions(),
		Types:        map[string]reflect.Type{"document.account": account},
		Choices: map[string][]string{
			"shopSection.providers": providerNames(),
			"shopSection.actions":   actionNames(),
			"shopSection.approval":  {shop.ApprovalAPI, shop.ApprovalPortal},
			"document.statuses":     {string(shop.Pending), string(shop.Paid), string(shop.Failed)},
		},
	}.Of(reflect.TypeFor[document]())
}

// descriptions are what an editor shows for each key. A test fails if one is missing.
func descriptions() map[string]string {
	const request = " a path, a URL, or a link that one placeholder holds."
	return map[string]string{
		"document.shop":      "Where the shop is, and what it offers.",
		"document.sandbox":   "Which sandbox to start or to use.",
		"document.account":   "The sandbox account's credentials and settings, as `sandbox config` prints them.",
		"document.ca":        "Files of CAs to trust, for the shop and the sandbox.",
		"document.amounts":   "The euros of an ordinary order, as the default or by provider.",
		"document.run":       "Settings that stand for the flags of the same names.",
		"document.sessions":  "Who else a step can be made as, by name.",
		"document.hooks":     "How to start an order, to read it, and to act on it.",
		"document.statuses":  "The shop's status words, and what each means.",
		"document.steps":     "Gherkin steps of your own.",
		"document.services":  "The shop's database, mail server and other services, which the harness stands in front of.",
		"document.notSecret": "Variables whose values may appear in reports.",

		"shopSection.url":              "What the hooks' paths are appended to.",
		"shopSection.providers":        "The providers that the shop offers.",
		"shopSection.actions":          "Further kinds of order that the start hook takes: " + driver.KindBarcode + " and " + driver.KindSubscription + ".",
		"shopSection.approval":         "portal, if staff approve Inbank's contracts in the Partner Portal.",
		"shopSection.notificationUrls": "Where each provider's callbacks go: a path or a URL.",
		"shopSection.hosts":            "Other host names of the same shop, as for --shop-host.",
		"shopSection.allowPublic":      "Allows a shop whose address is neither loopback nor private.",
		"shopSection.command":          "The arguments with which the harness starts the shop.",
		"shopSection.env":              "Variables for that command.",
		"shopSection.ready":            "A path that answers once the shop is ready.",
		"shopSection.kill":             "The arguments that kill the shop, if a signal to its command does not.",
		"shopSection.logs":             "The shop's log files, besides its command's output.",

		"serviceSection.listen":   "The address at which the harness relays any protocol to upstream.",
		"serviceSection.smtp":     "The address at which the harness is the mail server.",
		"serviceSection.http":     "The address at which the harness answers 200, or relays to upstream.",
		"serviceSection.upstream": "The address of the real server.",
		"serviceSection.starttls": "false keeps the mail server from offering STARTTLS.",
		"serviceSection.cert":     "The mail server's certificate, in PEM.",
		"serviceSection.key":      "That certificate's key.",

		"Sandbox.url":       "A running sandbox to use.",
		"Sandbox.listen":    "The address at which to start a sandbox.",
		"Sandbox.publicUrl": "Where browsers reach the sandbox, if not by the name that the shop uses.",
		"Sandbox.account":   "The account whose credentials the shop has.",
		"Sandbox.token":     "The token of the running sandbox's control API.",
		"Sandbox.tlsListen": "The address at which to serve HTTPS, for a shop with a fixed provider host.",
		"Sandbox.tlsCert":   "Your certificate chain, in PEM.",
		"Sandbox.tlsKey":    "The certificate's key, if that is not in the same file.",
		"Sandbox.data":      "The folder that keeps the sandbox's CA.",

		"Run.concurrency":     "How many scenarios run at once.",
		"Run.maxSteps":        "How many of the shop's steps one scenario tries.",
		"Run.timeout":         "How long the shop may take to act on a message, such as 10s.",
		"Run.requestTimeout":  "How long the shop may take to answer a request.",
		"Run.watch":           "The least time for which an order is watched to see that nothing happens.",
		"Run.providerTimeout": "Also checks that the shop gives up on a silent provider within this time.",
		"Run.features":        "Your own .feature files, or folders of them.",
		"Run.browser":         "Lets a real Chromium go through the provider's pages.",

		"session.login":   "The steps that log in.",
		"session.basic":   "HTTP Basic authentication.",
		"session.headers": "Headers for each request. They may use what the login extracted.",

		"hooks.start":     "Places an order. It must give id and redirectUrl, and may give amount and error.",
		"hooks.read":      "Reads the order. It must give status, and may give fulfilments, effects.NAME, refunded and access.",
		"hooks.approve":   "Approves an Inbank contract.",
		"hooks.refund":    "Refunds {{amount}} of the order.",
		"hooks.capture":   "Captures an EveryPay payment that is only authorised.",
		"hooks.void":      "Voids an EveryPay payment that is only authorised.",
		"hooks.reconcile": "Runs the job that polls the provider.",

		"phrase.phrase": "The step's words, with parameters such as {reason}, {count:int} and {sum:amount}.",
		"phrase.act":    "The hook of a step that makes something happen.",
		"phrase.check":  "The hook of a step that only looks.",
		"phrase.expect": "What each value that the check extracts must be.",

		"step.get":     "Gets" + request,
		"step.post":    "Posts to" + request,
		"step.put":     "Puts to" + request,
		"step.patch":   "Patches" + request,
		"step.delete":  "Deletes" + request,
		"step.submit":  "Presses the form, button or link of the last page that this CSS selector finds.",
		"step.run":     "Runs these arguments in the file's folder, with no shell.",
		"step.when":    "Only for orders with these values, as in {provider: [inbank, lacent]}.",
		"step.as":      "The session in which the request is made.",
		"step.set":     "Gives names values.",
		"step.headers": "The request's headers.",
		"step.form":    "The fields of a URL-encoded body.",
		"step.json":    "A JSON body, or a command's standard input.",
		"step.env":     "Variables for the command.",
		"step.follow":  "false stops at the first redirect.",
		"step.extract": "Gives names values from the answer.",

		"source.json":    "A GJSON path, such as order.id.",
		"source.header":  "The last such header among the step's redirects.",
		"source.cookie":  "A cookie, percent-decoded.",
		"source.css":     "The first element that this selector finds.",
		"source.attr":    "Takes this attribute of the element, in place of its text.",
		"source.regex":   "Takes the first group of a match. A placeholder matches its value literally.",
		"source.count":   "Takes the number of elements, list items or matches.",
		"source.default": "The value for when nothing is found.",
		"source.map":     "Other words for the shop's.",
		"source.decimal": "Gives cents, from an amount such as 1 499,95.",
		"source.sum":     "Gives the cents of all amounts that are found, added up.",
	}
}
