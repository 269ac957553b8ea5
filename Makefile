# A thin front for Maven. Pass more Maven arguments in MVN_ARGS, and program arguments in ARGS.
MVN = mvn -B -ntp $(MVN_ARGS)
PACKAGE = $(MVN) -q -Dquick -Dmaven.test.skip package -am -pl
RUN_ONE = $(MVN) -q -Dquick test -am -pl examples

.PHONY: help run demo test test-all fuzz soak bench install format clean

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "  %-10s %s\n", $$1, $$2 }' Makefile

run: demo ## Build the demo and start it on 127.0.0.1:8000, e.g. ARGS='--port 9000'
	java -jar examples/target/oneport-demo.jar $(ARGS)

demo: ## Build examples/target/oneport-demo.jar
	$(PACKAGE) examples

test: ## Check formatting, lint and types, then run the tests
	$(MVN) clean test

test-all: ## Like test and install, with the tests that need system packages (see .ci/run)
	$(MVN) clean install -Prelease -DexcludedGroups=

fuzz: ## Fuzz each parser with Jazzer for 20 seconds, or for DURATION
	$(RUN_ONE) -Dtest=FuzzRun -Doneport.seconds=$(or $(DURATION),20)

soak: ## Load all protocols and cut connections for 600 seconds, or for DURATION
	$(RUN_ONE) -Dtest=SoakRun -Doneport.seconds=$(or $(DURATION),600)

bench: ## Run the load benchmarks beside other servers; ARGS=micro for JMH, ARGS=--help for more
	$(PACKAGE) bench
	java -jar bench/target/oneport-bench.jar $(ARGS)

install: ## Put the library into the local Maven repository
	$(MVN) -q -Dquick -Dmaven.test.skip -Prelease install -pl '!bench,!examples'

format: ## Format all Java code
	$(MVN) -q spotless:apply -pl '!bom'

clean: ## Delete all build output
	$(MVN) -q clean
