"""Runs the pods of rendered Kubernetes manifests as Docker containers."""

import contextlib
import os
import urllib.request

from support import IMAGE, eventually, run, unique


def selects(selector, labels):
    return selector.items() <= labels.items()


def port_number(container, port):
    return next(
        known["containerPort"] for known in container["ports"] if port in (known["name"], known["containerPort"])
    )


class Namespace(contextlib.ExitStack):
    def __init__(self, objects, secrets, folder):
        super().__init__()
        self.objects, self.secrets, self.folder, self.network = objects, secrets, folder, unique("linecover")
        run("docker", "network", "create", "--internal", self.network)
        self.callback(run, "docker", "network", "rm", self.network)

    def of_kind(self, kind):
        return [item for item in self.objects if item["kind"] == kind]

    def start(self, workload):
        """Starts one pod of a workload, and returns its container once its probes pass."""
        template, name = workload["spec"]["template"], unique(workload["metadata"]["name"])
        pod, (container,) = template["spec"], template["spec"]["containers"]
        user, limits = pod["securityContext"], container["resources"]["limits"]
        flags = [f"--name={name}", f"--network={self.network}", f"--user={user['runAsUser']}:{user['runAsGroup']}"]
        flags += ["--cap-drop=ALL", "--security-opt=no-new-privileges", f"--memory={limits['memory'].rstrip('i')}"]
        flags += ["--read-only"] * container["securityContext"]["readOnlyRootFilesystem"]
        flags += [f"--cpus={limits['cpu']}"] if "cpu" in limits else []
        flags += [f"--env={variable['name']}={self.value_of(variable)}" for variable in container["env"]]
        for mount in container.get("volumeMounts", []):
            source = self.volume(workload, mount["name"], user["fsGroup"])
            flags.append(f"--volume={source}:{mount['mountPath']}{':ro' * mount.get('readOnly', False)}")
        for service in self.of_kind("Service"):
            if selects(service["spec"]["selector"], template["metadata"]["labels"]):
                # A headless Service maps no ports, so a plain alias is all that it does.
                assert all(
                    port["port"] == port_number(container, port["targetPort"]) for port in service["spec"]["ports"]
                )
                flags.append(f"--network-alias={service['metadata']['name']}")
        assert "command" not in container and container["image"].startswith("linecover:")
        run("docker", "run", "--detach", *flags, IMAGE, *container["args"])
        self.callback(run, "docker", "rm", "--force", name)
        for probe in ("startupProbe", "livenessProbe", "readinessProbe"):
            if probe in container:
                self.probe(
                    name,
                    port_number(container, container[probe]["httpGet"]["port"]),
                    container[probe]["httpGet"]["path"],
                )
        return name

    def value_of(self, variable):
        if "value" in variable:
            return variable["value"]
        reference = variable["valueFrom"]["secretKeyRef"]
        return self.secrets[reference["name"]][reference["key"]]

    def volume(self, workload, name, group):
        """A folder owned by root and the pod's group, as the kubelet makes it."""
        folder = self.folder / f"{workload['metadata']['name']}-{name}"
        folder.mkdir(exist_ok=True)
        claims = [claim["metadata"]["name"] for claim in workload["spec"].get("volumeClaimTemplates", [])]
        files, mode = {}, 0o644
        if name not in claims:
            (volume,) = [volume for volume in workload["spec"]["template"]["spec"]["volumes"] if volume["name"] == name]
            if secret := volume.get("secret"):
                files, mode = self.secrets[secret["secretName"]], secret.get("defaultMode", mode)
                files = {item["path"]: files[item["key"]] for item in secret["items"]} if "items" in secret else files
            else:
                (files,) = [
                    map["data"]
                    for map in self.of_kind("ConfigMap")
                    if map["metadata"]["name"] == volume["configMap"]["name"]
                ]
        for path, text in files.items():
            (folder / path).write_text(text)
            (folder / path).chmod(mode)
            os.chown(folder / path, 0, group)
        os.chown(folder, 0, group)
        folder.chmod(0o2770)
        return folder

    def probe(self, name, port, path):
        def answer():
            state = run(
                "docker",
                "inspect",
                "--format={{.State.Running}} {{range .NetworkSettings.Networks}}{{.IPAddress}}{{end}}",
                name,
            )
            assert state.startswith("true"), f"{name} has exited"
            with contextlib.suppress(ConnectionError, urllib.error.URLError):
                return urllib.request.urlopen(f"http://{state.split()[1]}:{port}{path}", timeout=5).status == 200

        eventually(f"{path} of {name}", answer)
