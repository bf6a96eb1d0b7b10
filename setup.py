from setuptools import find_packages, setup

setup(
    packages=[*find_packages(include=["gpsspy", "gpsspy.*"]), "gpsspy.grammar", "gpsspy.models"],
    package_dir={"gpsspy": "gpsspy", "gpsspy.grammar": "grammar", "gpsspy.models": "models"},
)
