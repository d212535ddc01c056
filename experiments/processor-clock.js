// Preloaded into training, so that `--minutes M` means M minutes on two cores: 2M minutes of processor
// time, however many cores the machine has and whatever else it runs.
const CORES = 2;

performance.now = () => {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000 / CORES;
};
