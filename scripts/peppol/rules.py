"""Runs the Schematron rules, which the jar holds as XSLT, over each file. check.mjs starts it."""
import json
import sys
import zipfile
from xml.etree import ElementTree

from saxonche import PySaxonProcessor

SVRL = "{http://purl.oclc.org/dsdl/svrl}"
jar, release, *files = sys.argv[1:]
broken = False

with PySaxonProcessor(license=False) as saxon, zipfile.ZipFile(jar) as archive:
    compiler = saxon.new_xslt30_processor()
    sheets = [
        compiler.compile_stylesheet(
            stylesheet_text=archive.read(f"external/schematron/openpeppol/{release}/xslt/{name}.xslt").decode(),
            encoding="utf-8",
        )
        for name in ("CEN-EN16931-UBL", "PEPPOL-EN16931-UBL")
    ]
    for file in files:
        faults = [
            {"rule": failed.get("id"), "flag": failed.get("flag"), "text": " ".join(failed.findtext(f"{SVRL}text").split())}
            for sheet in sheets
            for failed in ElementTree.fromstring(sheet.transform_to_string(source_file=file)).iter(f"{SVRL}failed-assert")
        ]
        broken = broken or any(fault["flag"] == "fatal" for fault in faults)
        print(json.dumps({"file": file, "faults": faults}))

sys.exit(1 if broken else 0)
