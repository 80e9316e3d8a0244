#!/bin/sh
meshhub field "$1" "$2" --name error --value "size * sqrt(measure) * exp(-8 * x)" --quiet
