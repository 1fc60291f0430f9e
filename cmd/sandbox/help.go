package main

// These methods give each command's --help its examples.

func (*serveCommand) Help() string {
	return `Examples:

	sandbox
	sandbox --config sandbox.yaml --data sandbox-data
	sandbox --listen 0.0.0.0:8642 --token "$TOKEN"
	sandbox --tls-listen 127.0.0.1:8643 --data sandbox-data`
}

func (*demoCommand) Help() string {
	return `Examples:

	sandbox demo
	sandbox demo --shop-listen 127.0.0.1:8000 --bug no-dedupe`
}

func (*readyCommand) Help() string {
	return `Example:

	sandbox ready --wait 10s`
}

func (versionCommand) Help() string {
	return `Example:

	sandbox version`
}
