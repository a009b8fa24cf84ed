// snarkjs starts its workers by file name, so the server loads the package rather than bundling it.
export default { serverExternalPackages: ["zk-credentials-db"] };
